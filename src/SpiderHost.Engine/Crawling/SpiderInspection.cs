using Serilog;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>Makes a spider with no crawl behind it, to see what its Configure does.</summary>
internal sealed class SpiderInspection(
    string name,
    IReadOnlyDictionary<string, string> arguments,
    Settings settings,
    ILogger log
) : ICrawlContext
{
    public string SpiderName => name;

    public IReadOnlyDictionary<string, string> Arguments => arguments;

    public Settings Settings => settings;

    public ILogger Log => log;

    public Stats Stats { get; } = new();

    public SpiderState State { get; } = new();

    public SpiderState Memory { get; } = new();

    public DateTimeOffset? LastGoodRun => null;

    public CrawlDiagnostics Diagnostics => field ??= new CrawlDiagnostics(Stats, log);

    public static Settings SettingsOf(
        SpiderCode code,
        IReadOnlyDictionary<string, string> arguments,
        SettingLayers layers,
        ILogger log
    )
    {
        var context = new SpiderInspection(code.Name, arguments, layers.Create(), log);
        try
        {
            layers.Configure(code.Create(context), context.Settings);
            return context.Settings;
        }
        catch (Exception error) when (error is not UsageException)
        {
            throw new UsageException(ScriptError.Describe(error));
        }
    }

    public Task<Response> Fetch(Request request) => throw new UsageException("Fetch works only in a running crawl.");

    public string Secret(string name) => Secrets.Placeholder(name);

    public IAsyncEnumerable<Item> ReadRows(string source, string? query) => AsyncEnumerable.Empty<Item>();

    public void CheckReadable(string path) { }

    public ICookies CookiesOf(string? session) => new CookieJar(TimeProvider.System);

    public void Schedule(Request request) => throw new UsageException("Schedule works only in a running crawl.");

    public void Close(string reason) { }
}
