using Serilog;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Finds the page that kills the process. Suspects run one at a time, so that the next death tells which it is.
/// </summary>
internal sealed class CrashGuard(JobStore store, ILogger log) : IDisposable
{
    public const int DeathsToSetAside = 3;

    // A process that is killed from outside is often at its slow first pages, which must not be the same ones each
    // time.
    private static readonly TimeSpan HeadStartOfOthers = TimeSpan.FromMilliseconds(500);

    private readonly CrashLog? _crashes = store.Crashes;
    private readonly SemaphoreSlim _suspectsTurn = new(1);

    private Task HeadStart => field ??= Task.Delay(HeadStartOfOthers);

    public QueuedRequest WithDeaths(QueuedRequest page) =>
        _crashes?.DeathsOf(page.Id) is > 0 and var deaths ? page with { Deaths = deaths } : page;

    public PageActivity ActivityFor(QueuedRequest page) =>
        new(_crashes is { } crashes ? isRunning => crashes.SetRunning(isRunning ? page.Id : 0) : null);

    public Task Run(Page page, Func<Page, Task> work) =>
        _crashes is not null && page.Queued.Deaths is > 0 and < DeathsToSetAside ? RunSuspect(page, work) : work(page);

    public void Dispose() => _suspectsTurn.Dispose();

    private async Task RunSuspect(Page page, Func<Page, Task> work)
    {
        log.Warning(
            "The process died while the spider's code ran on {Url} ({Deaths} of {Max} times)",
            page.Url,
            page.Queued.Deaths,
            DeathsToSetAside
        );
        await HeadStart;
        await _suspectsTurn.WaitAsync();
        try
        {
            await work(page);
        }
        finally
        {
            _suspectsTurn.Release();
        }
    }
}
