using Serilog;
using Serilog.Core;

namespace SpiderHost;

/// <summary>What a program gives <see cref="Crawler"/> in place of a command line.</summary>
public sealed class CrawlOptions
{
    /// <summary>The spider's arguments, as <c>-a</c> gives them.</summary>
    public IDictionary<string, string> Arguments { get; } = new Dictionary<string, string>();

    /// <summary>Settings by name, as <c>-s</c> gives them. They win over the spider's <c>Configure</c>.</summary>
    public IDictionary<string, string> Settings { get; } = new Dictionary<string, string>();

    /// <summary>
    /// Where the job is kept, so that a later run goes on after the last item that this one gave. With null, the job is
    /// temporary.
    /// </summary>
    public string? JobFolder { get; init; }

    /// <summary>Takes the crawl's log, with its failed requests. By default nothing is logged.</summary>
    public ILogger Log { get; init; } = Logger.None;
}
