using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Downloading.Network;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scheduling;
using SpiderHost.Engine.Scraping;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Spiders;

namespace SpiderHost.Engine.Spiders;

/// <summary>
/// One version of a spider and its extensions, made, configured and checked. Whatever runs its code holds it, and the
/// code is unloaded when the last holder lets go.
/// </summary>
internal sealed class Generation : ICrawlContext
{
    private readonly CrawlServices _crawl;
    private readonly SpiderCode _code;
    private int _holders = 1;

    public Generation(SpiderCode code, SettingLayers layers, CrawlServices crawl)
    {
        _crawl = crawl;
        _code = code;
        try
        {
            Settings = layers.Create();
            Spider = code.Create(this);
            layers.Configure(Spider, Settings);
            crawl.Plan.FileAccessPolicy?.Check(Settings, layers.Create());
            Spider.Check();
            Hooks = Spider.Hooks;
            Files = [.. Spider.ListFiles()];
            Credentials = Spider.ListCredentials().ToLookup(credential => credential.Origin);
            foreach (var proxy in Settings.Proxies)
                crawl.Secrets.Protect("proxy_password", Proxy.Parse(proxy).Credential?.Password ?? "");
            Outputs = crawl.Plan.Outputs
                ?? (
                    Settings.Outputs.Count == 0
                        ? crawl.Plan.DefaultOutputs
                        : [.. Settings.Outputs.Select(target => OutputTarget.Parse(target, Settings.ReplaceOutputs))]
                );
            Extensions = new ExtensionSet(Spider, code, this, Outputs);
            DownloadSteps = [.. Extensions.DownloadMiddleware.Select(step => new ScriptMiddleware(step, this))];
        }
        catch (Exception error)
        {
            code.Unload();
            throw error as MissingArgumentException
                ?? new UsageException($"The spider '{code.Name}' cannot start: {ScriptError.Describe(error)}");
        }
    }

    public int Number { get; init; }

    public string Version => _code.Version;

    public Spider Spider { get; }

    public ExtensionSet Extensions { get; }

    public IDownloadMiddleware[] DownloadSteps { get; }

    public IReadOnlyList<OutputTarget> Outputs { get; }

    public FileField[] Files { get; }

    public SpiderHooks Hooks { get; }

    public ILookup<string, Credential> Credentials { get; }

    public string SpiderName => _code.Name;

    public IReadOnlyDictionary<string, string> Arguments => _crawl.Plan.Arguments;

    public Settings Settings { get; }

    public ILogger Log => _crawl.Log;

    public Stats Stats => _crawl.Stats;

    public SpiderState State => _crawl.Store.State;

    public CrawlDiagnostics Diagnostics => _crawl.Diagnostics;

    public string Secret(string name) => _crawl.Secrets.Get(name);

    // On the thread pool, so that the download and the parse do not hold up other callbacks.
    public Task<Response> Fetch(Request request) =>
        Task.Run(async () =>
        {
            request = request with
            {
                AllowOffsite = true,
                DownloadState = request.DownloadState with { IsQueued = false },
            };
            return ResponseParser.Prepare(
                await _crawl.Downloads.Download(
                    CallScope.Current?.Mark(request) ?? request,
                    this,
                    _crawl.Stop.Callbacks
                )
            );
        });

    public IAsyncEnumerable<Item> ReadRows(string source, string? query) => _crawl.Rows.Read(source, query);

    public void CheckReadable(string path) => _crawl.Plan.FileAccessPolicy?.CheckReadable(path);

    public ICookies CookiesOf(string? session) => _crawl.Cookies[session ?? CallScope.Current?.LoginSession ?? ""];

    public void Schedule(Request request)
    {
        var result = new PageResult(null);
        new RequestScheduler(_crawl, this, source: null).AddStart(request, result);
        _crawl.Commits.Add(result);
    }

    public void Close(string reason) => _crawl.Close(reason);

    /// <summary>Runs the script's code where it needs no locks.</summary>
    public Task Run(Func<Task> work) => _crawl.Callbacks.Start(Settings, work).Unwrap();

    /// <inheritdoc cref="Run(Func{Task})"/>
    public Task<T> Run<T>(Func<Task<T>> work) => _crawl.Callbacks.Start(Settings, work).Unwrap();

    /// <summary>Runs the script's part in a download. What it throws becomes that request's failure.</summary>
    public Task<T> RunFor<T>(Request request, Func<Task<T>> work) =>
        Run(async () =>
        {
            try
            {
                return await work();
            }
            catch (Exception error)
                when (error is not (FetchException or DropException or MissingArgumentException)
                    && (error is not OperationCanceledException || _crawl.Stop.Reason is null)
                )
            {
                throw new FetchException(
                    new Failure(FailureKind.Script, ScriptError.Headline(error), request) { Exception = error }
                );
            }
        });

    public void Hold() => Interlocked.Increment(ref _holders);

    public void Release()
    {
        if (Interlocked.Decrement(ref _holders) > 0)
            return;
        Extensions.Dispose(error => FailureRecorder.RecordScriptError(_crawl, error, "in Dispose"));
        _code.Unload();
    }
}
