using Serilog;
using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scheduling;
using SpiderHost.Engine.Scheduling.Starts;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>The crawl as one generation of a spider sees it.</summary>
internal sealed class SpiderContext(
    CrawlPlan plan,
    JobStore store,
    SpiderDownloader downloader,
    Func<RequestScheduler> scheduler,
    CommitQueue commits,
    RowReader rows,
    CookieJars cookies,
    CrawlStop stop
) : ICrawlContext
{
    private Generation? _generation;

    public required string SpiderName { get; init; }

    public required Settings Settings { get; init; }

    public required ILogger Log { get; init; }

    public required CrawlDiagnostics Diagnostics { get; init; }

    public IReadOnlyDictionary<string, string> Arguments => plan.Arguments;

    public Stats Stats => store.Stats;

    public SpiderState State => store.State;

    public required JobMemory Earlier { private get; init; }

    public SpiderState Memory => Earlier.Values;

    public DateTimeOffset? LastGoodRun => Earlier.ReadLastGoodRun();

    /// <summary>Set once the spider and its extensions, which are made with this context, exist.</summary>
    public Generation Generation
    {
        get =>
            _generation
            ?? throw new UsageException(
                "Fetch and Schedule cannot be called while the spider is being made. Call them in StartRequests."
            );
        set => _generation = value;
    }

    public string Secret(string name) => plan.Secrets.Get(name);

    public Task<Response> Fetch(Request request) => downloader.Fetch(request, Generation, stop.Callbacks);

    public IAsyncEnumerable<Item> ReadRows(string source, string? query) => rows.Read(source, query, Fetch);

    public void CheckReadable(string path) => plan.FileAccessPolicy?.CheckReadable(path);

    public ICookies CookiesOf(string? session) => cookies[session ?? CallScope.Current?.LoginSession ?? ""];

    public void Schedule(Request request)
    {
        var result = new PageResult(null);
        var producer = new RequestProducer(Generation, id: null);
        scheduler().AddStart(request, producer, result);
        commits.Add(result);
    }

    public void Close(string reason) => stop.CloseJob(reason);
}
