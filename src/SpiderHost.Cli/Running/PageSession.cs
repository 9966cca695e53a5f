using System.Runtime.InteropServices;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Running;

/// <summary>What a command that downloads single pages was given.</summary>
internal sealed record PageOptions(string? Url, Dictionary<string, string> Arguments, List<SettingValue> Settings)
{
    /// <summary>The spider whose settings, middleware and login apply.</summary>
    public SpiderCode? Spider { get; init; }
    public bool UsesDemo { get; init; }

    /// <summary>0 takes any free port.</summary>
    public int DemoPort { get; init; }

    public IDownloadMiddleware? Interceptor { get; init; }

    /// <summary>Set when the URL or the arguments come from a caller of the server.</summary>
    public FileAccessPolicy? FileAccessPolicy { get; init; }
}

/// <summary>Downloads single pages in the way that a spider would, in a job that is thrown away.</summary>
internal sealed class PageSession : IAsyncDisposable
{
    private readonly Crawl _crawl;
    private readonly SettingLayers _settings;
    private readonly Demo? _demo;
    private readonly PosixSignalRegistration _ctrlC;

    private PageSession(Crawl crawl, SettingLayers settings, Demo? demo, string? url)
    {
        (_crawl, _settings, _demo, Url) = (crawl, settings, demo, url);
        // A prompt is often left with Ctrl-C, which would leave the job behind.
        _ctrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => crawl.Store.Discard());
    }

    /// <summary>The page that was named. A path on the practice site has been made a URL.</summary>
    public string? Url { get; }

    public Generation Code => _crawl.Code;

    public static async Task<PageSession> Open(Project project, Terminal terminal, PageOptions options)
    {
        var code = options.Spider ?? new SpiderCode("fetch", crawl => new NoSpider().Attach(crawl));
        var arguments = new Dictionary<string, string>(options.Arguments);
        if (options.Url is not null)
            arguments.TryAdd("url", options.Url);
        var demo = options.UsesDemo ? await Demo.Start(options.DemoPort, code.Name, arguments, terminal.Log) : null;
        var settings = project.ReadSettings(options.Settings).With("HttpErrorAllowAll=true");
        var plan = Project.AddHostServices(CrawlPlan.Temporary(settings), terminal.Secrets) with
        {
            Arguments = demo?.Arguments ?? arguments,
            Interceptor = options.Interceptor,
            FileAccessPolicy = options.FileAccessPolicy,
        };
        var crawl = Crawl.Open(plan, code, terminal.Log);
        terminal.SetLevel(crawl.Settings.LogLevel);
        return new(crawl, settings, demo, demo?.Find(options.Url) ?? options.Url);
    }

    /// <summary>Makes the spider of other code, with the same arguments and settings.</summary>
    public Generation Prepare(SpiderCode code) => _crawl.Prepare(code, _settings);

    public Task<Response> Download(Request request) => _crawl.Fetch(request);

    public async ValueTask DisposeAsync()
    {
        _ctrlC.Dispose();
        _crawl.Store.Discard();
        _crawl.Dispose();
        if (_demo is not null)
            await _demo.DisposeAsync();
    }

    private sealed class NoSpider : Spider;
}
