using Serilog;

namespace SpiderHost.Hosting;

/// <summary>What the engine gives to a spider.</summary>
internal interface ICrawlContext
{
    string SpiderName { get; }

    IReadOnlyDictionary<string, string> Arguments { get; }

    Settings Settings { get; }

    ILogger Log { get; }

    Stats Stats { get; }

    SpiderState State { get; }

    Findings Findings { get; }

    Task<Response> Fetch(Request request);

    void Close(string reason);
}
