using System.Runtime.ExceptionServices;

namespace SpiderHost.Cli.Running;

/// <summary>
/// Catches what a script throws from an async void method or a thread of its own, which would end the process.
/// </summary>
internal sealed class StrayExceptions : IDisposable
{
    private static Action<Exception>? s_report;

    static StrayExceptions() =>
        ExceptionHandling.SetUnhandledExceptionHandler(error =>
        {
            var report = s_report;
            report?.Invoke(error);
            return report is not null;
        });

    public static StrayExceptions SendTo(Action<Exception> report)
    {
        s_report = report;
        return new StrayExceptions();
    }

    public void Dispose() => s_report = null;
}
