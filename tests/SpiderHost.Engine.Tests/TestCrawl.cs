using System.Net;
using Microsoft.Extensions.Time.Testing;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

/// <summary>
/// The base of tests that run the whole engine, in this process, against a site on a loopback socket.
/// </summary>
public abstract class TestCrawl : IDisposable
{
    protected TestSite Site { get; } = new();

    protected TempFolder Folder { get; } = new();

    protected MemoryLog Log { get; } = new();

    protected TimeProvider Clock { get; set; } = TimeProvider.System;

    protected CancellationTokenSource Interrupt { get; set; } = new();

    /// <summary>The job's items in the order written, with the site's origin left out and ' for ".</summary>
    protected string[] Items =>
        [.. Folder.Lines("items.jsonl").Select(line => line.Replace(Site.Origin, "").Replace('"', '\''))];

    protected Dictionary<string, string> Variables { get; } = [];

    /// <summary>The only names that resolve.</summary>
    protected Dictionary<string, string> Hosts { get; } = [];

    private protected Func<CrawlPlan, CrawlPlan> Adjust { get; set; } = plan => plan;

    private protected Crawl Running { get; private set; }

    private protected CrawlReport Report { get; private set; }

    public void Dispose()
    {
        Site.Dispose();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected void AssertItems(params string[] expected) => Assert.Equal(expected.Order(), Items.Order());

    /// <summary>Starts the crawl afresh the next time, and keeps the items so far.</summary>
    protected void ForgetJob() => Directory.Delete(Folder["job"], recursive: true);

    /// <summary>
    /// Lets fake time pass in small steps until the crawl ends. No download or callback times out meanwhile.
    /// </summary>
    protected async Task FastForward(Func<string[], Task> crawl, double step, params string[] settings)
    {
        var clock = Clock as FakeTimeProvider ?? new FakeTimeProvider();
        Clock = clock;
        var run = crawl(["DownloadTimeout=86400", "CallbackTimeout=0", .. settings]);
        await Wait.Until(() =>
        {
            clock.Advance(TimeSpan.FromSeconds(step));
            return run.IsCompleted;
        });
        await run;
    }

    protected long Stat(string key) => Report.Stats[key];

    protected Task Run(Site site, params string[] settings) => Run(new SiteSpider(site), settings);

    protected Task Run(Func<Response, object?> parse, params string[] settings) =>
        Run(new PlainSpider(parse, new Request(Site.Url())), settings);

    /// <summary>Requests these paths, and makes an item of each page's text.</summary>
    protected Task Get(string[] paths, params string[] settings) =>
        Get([.. paths.Select(path => new Request(Site.Url(path)))], settings);

    protected Task Get(Request[] requests, params string[] settings) =>
        Run(new PlainSpider(page => new { text = page.Text }, requests), settings);

    protected Task Run(Spider spider, params string[] settings) => Run(Adjust(Plan(settings)), CodeOf(spider));

    private protected async Task Run(CrawlPlan plan, SpiderCode code)
    {
        using var crawl = Running = Crawl.Open(plan, code, Log.Logger);
        Report = await crawl.Run(Interrupt.Token).WaitAsync(Wait.Deadline);
    }

    private protected static SpiderCode CodeOf(Spider spider) => new("test", spider.Attach);

    private protected CrawlPlan Plan(params string[] settings) =>
        new(Folder["job"])
        {
            Arguments = new Dictionary<string, string> { ["url"] = Site.Url() },
            Settings = SettingLayers.None.With(["RetryDelay=0", $"HttpCacheDir={Folder["cache"]}", .. settings]),
            Secrets = new Secrets(Variables.GetValueOrDefault),
            Environment = Variables.GetValueOrDefault,
            Resolve = (host, _) =>
                Task.FromResult(Hosts.TryGetValue(host, out var address) ? new[] { IPAddress.Parse(address) } : []),
            Outputs = [OutputTarget.Parse(Folder["items.jsonl"], replaces: false)],
            Clock = Clock,
            FileSourcesFolder = Folder["sources"],
        };
}

public class SiteSpider(Site site) : MasterSpider
{
    protected override Site Site => site;
}

internal sealed class PlainSpider(Func<Response, object?> parse, params IEnumerable<Request> starts) : Spider
{
    protected override IAsyncEnumerable<Request> StartRequests() => starts.ToAsyncEnumerable();

    protected override async IAsyncEnumerable<object> Parse(Response response)
    {
        yield return parse(response);
    }
}

/// <summary>A spider that starts at the test site's root.</summary>
internal abstract class RootSpider : Spider
{
    protected override IEnumerable<string> StartUrls => [Arg("url")];
}
