namespace SpiderHost.Engine.Downloading.Blocks;

/// <summary>
/// Fails a reply that is a known block page of its host, so that it is not cached, and counts against the proxy and the
/// host.
/// </summary>
internal sealed class BlockPageMiddleware(BlockDetector detector) : IDownloadMiddleware
{
    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation) =>
        !request.DownloadState.IsInternal && detector.KnowsBlockPageOf(request.Address.Authority)
            ? DownloadAndCheck(request, next, cancellation)
            : next(request);

    private async Task<Response> DownloadAndCheck(Request request, Downloader next, CancellationToken cancellation)
    {
        var response = await next(request);
        if (response.Status / 100 != 2)
            return response;

        // A file's body has gone to the disk.
        var page =
            request.SaveTo is { } path && new FileInfo(path) is { Exists: true, Length: <= PageText.MaxBytes }
                ? new Response(
                    request,
                    response.Status,
                    response.Headers,
                    await File.ReadAllBytesAsync(path, cancellation)
                )
                : response;
        if ((request.SaveTo is null || !page.Body.IsEmpty) && detector.IsKnownBlockPage(page))
            throw new FetchException(BlockDetector.FailureOf(request, page));
        return response;
    }
}
