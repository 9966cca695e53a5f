using Serilog;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Runtime;

/// <summary>Logs and counts the exceptions that a spider's own code throws.</summary>
internal sealed class ScriptErrorReporter(Stats stats, ILogger log)
{
    public void Report(Exception error, string where)
    {
        stats.Increment(StatKeys.ScriptErrors);
        stats.Increment($"spider_exceptions/{error.GetType().Name}");
        log.Error("Script error {Where}\n{Error}", where, ScriptError.Describe(error));
    }

    /// <summary>
    /// For an exception that belongs to no page. No retry can repair it, so the run cannot be trusted.
    /// </summary>
    public void ReportOutsidePage(Exception error, string where)
    {
        stats.Increment(StatKeys.StrayErrors);
        Report(error, where);
    }
}
