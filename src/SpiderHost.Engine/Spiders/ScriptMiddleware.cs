namespace SpiderHost.Engine.Spiders;

/// <summary>
/// Runs a script's download middleware on the callback scheduler, and turns what it throws into that request's failure.
/// </summary>
internal sealed class ScriptMiddleware(IDownloadMiddleware inner, Generation code) : IDownloadMiddleware
{
    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation) =>
        code.RunFor(request, async () =>
            await inner.Download(request, onward => Task.Run(() => next(onward)), cancellation)
            ?? throw new UsageException(
                $"{inner.GetType().Name} returned no response. To drop a request, throw DropException."
            )
        );
}
