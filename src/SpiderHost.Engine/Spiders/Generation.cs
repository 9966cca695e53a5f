using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;
using SpiderHost.Spiders;

namespace SpiderHost.Engine.Spiders;

/// <summary>
/// One version of a spider and its extensions. Whatever runs its code holds it, and the code is unloaded when the last
/// holder releases it.
/// </summary>
internal sealed class Generation(
    SpiderCode code,
    Spider spider,
    ICrawl crawl,
    ExtensionSet extensions,
    CallbackScheduler scheduler,
    CrawlStop stop,
    ScriptErrorReporter errors
)
{
    private int _holders = 1;

    /// <summary>0 for the code that the run began with, and one more for each reload.</summary>
    public required int Number { get; init; }

    public required IReadOnlyList<OutputTarget> Outputs { get; init; }

    public string Version => code.Version;

    public Spider Spider => spider;

    /// <summary>The crawl as this generation's code sees it.</summary>
    public ICrawl Crawl => crawl;

    public Settings Settings => crawl.Settings;

    public ExtensionSet Extensions => extensions;

    public SpiderHooks Hooks { get; } = spider.Hooks;

    public FileField[] Files { get; } = [.. spider.ListFiles()];

    /// <summary>The spider's credentials, by origin.</summary>
    public ILookup<string, Credential> Credentials { get; } =
        spider.ListCredentials().ToLookup(credential => credential.Origin);

    public IDownloadMiddleware[] DownloadMiddleware =>
        field ??= [.. extensions.DownloadMiddleware.Select(middleware => new ScriptMiddleware(middleware, this))];

    /// <inheritdoc cref="CallbackScheduler.Start"/>
    public Task<Task> Start(Func<Task> work) => scheduler.Start(Settings, work);

    /// <summary>Runs the spider's code on the callback scheduler.</summary>
    public Task Run(Func<Task> work) => Start(work).Unwrap();

    /// <summary>Runs the spider's code during a download. What it throws becomes that request's failure.</summary>
    public Task<T> RunFor<T>(Request request, Func<Task<T>> work) =>
        scheduler.Start(Settings, () => CatchScriptErrors(request, work)).Unwrap();

    public void Hold() => Interlocked.Increment(ref _holders);

    public void Release()
    {
        if (Interlocked.Decrement(ref _holders) > 0)
            return;
        extensions.Dispose(error => errors.Report(error, "in Dispose"));
        code.Unload();
    }

    private async Task<T> CatchScriptErrors<T>(Request request, Func<Task<T>> work)
    {
        try
        {
            return await work();
        }
        catch (Exception error) when (IsScriptError(error))
        {
            throw new FetchException(
                new Failure(FailureKind.Script, ScriptError.Headline(error), request) { Exception = error }
            );
        }
    }

    private bool IsScriptError(Exception error) =>
        error switch
        {
            FetchException or DropException or MissingArgumentException => false,
            OperationCanceledException => stop.Reason is null,
            _ => true,
        };
}
