using Serilog;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>One version of a spider's code, made, configured and checked. A page keeps its generation from start to finish.</summary>
internal sealed class Generation : ICrawlContext
{
    private readonly CrawlServices _crawl;

    public Generation(SpiderCode code, CrawlPlan plan, CrawlServices crawl)
    {
        _crawl = crawl;
        SpiderName = code.Name;
        Arguments = plan.Arguments;
        Settings = plan.Settings.Create();
        try
        {
            Spider = code.Create(this);
            plan.Settings.Configure(Spider, Settings);
            Spider.Check();
            TakesFailures = Spider.TakesFailures;
        }
        catch (Exception error) when (error is not MissingArgumentException)
        {
            throw new UsageException($"The spider '{code.Name}' cannot start: {ScriptError.Describe(error)}");
        }
    }

    public Spider Spider { get; }

    public bool TakesFailures { get; }

    public string SpiderName { get; }

    public IReadOnlyDictionary<string, string> Arguments { get; }

    public Settings Settings { get; }

    public ILogger Log => _crawl.Log;

    public Stats Stats => _crawl.Stats;

    public SpiderState State => _crawl.Store.State;

    public Findings Findings => _crawl.Findings;

    // On the thread pool, so that the download and the parse do not hold up other callbacks.
    public Task<Response> Fetch(Request request) => Task.Run(async () =>
        ResponseParser.Prepare(await _crawl.Downloads.Download(request with { AllowOffsite = true }, _crawl.Stop.Callbacks)));

    public void Close(string reason) => _crawl.Stop.Close(reason);
}
