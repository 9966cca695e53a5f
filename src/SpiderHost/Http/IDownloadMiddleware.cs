namespace SpiderHost;

/// <summary>The rest of the way to the network. It throws <see cref="FetchException"/> if no response comes.</summary>
internal delegate Task<Response> Downloader(Request request);

/// <summary>A step that every request passes on its way out, and its response on the way back.</summary>
internal interface IDownloadMiddleware
{
    /// <summary>Answers a request, usually with what <paramref name="next"/> gives for it or for a changed one.</summary>
    Task<Response> Download(Request request, Downloader next, CancellationToken cancellation);
}
