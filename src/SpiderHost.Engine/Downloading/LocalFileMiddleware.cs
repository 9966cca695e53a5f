using SpiderHost.Engine.Runtime;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading;

/// <summary>
/// Answers file: URLs, only for a crawl that started in a folder and only from within it, as a web server on it would.
/// </summary>
internal sealed class LocalFileMiddleware(CurrentSettings current) : IDownloadMiddleware
{
    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation) =>
        request.Address.IsFile ? Read(request, cancellation) : next(request);

    private async Task<Response> Read(Request request, CancellationToken cancellation)
    {
        var url = request.Address;
        if (request.Source.LocalRoot is not { } root)
            throw new FetchException(
                new Failure(
                    FailureKind.Refused,
                    "only a start URL may name a local file; for one from a list, see AllowListedFiles",
                    request
                )
            );

        // A link such as /shop/ means the top of the folder.
        var top = FileUrl.Of(root).TrimEnd('/');
        var within = url.WithoutFragment.StartsWith($"{top}/", StringComparison.Ordinal)
            ? url.Path[(top.Length - "file://".Length)..]
            : url.Path;
        var exact = FileUrl.ToPath(top + within);
        var file = new[]
        {
            url.Query is null ? exact : null,
            Path.Combine(root, SavedPagePaths.Of(within, url.Query)),
            exact,
            Path.Combine(exact, "index.html"),
        }.FirstOrDefault(path => File.Exists(path) && FileUrl.IsWithin(path, root));
        var answered = request with { Url = top + (url with { Path = within }).PathAndQuery };
        if (file is null)
            return new Response(answered, 404, Headers.Empty, default);
        try
        {
            if (current.Settings.DownloadMaxSize is > 0 and var limit && new FileInfo(file).Length > limit)
                throw new FetchException(
                    new Failure(
                        FailureKind.TooLarge,
                        $"the file is larger than {limit} bytes (DownloadMaxSize)",
                        request
                    )
                );
            var body = await File.ReadAllBytesAsync(file, cancellation);
            return new Response(answered, 200, Headers.Empty.With("Content-Type", TypeOf(file)), body)
            {
                DownloadedAt = File.GetLastWriteTimeUtc(file),
            };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new FetchException(new Failure(FailureKind.Refused, error.Message, request));
        }
    }

    private static string TypeOf(string file) =>
        Path.GetExtension(file).ToLowerInvariant() switch
        {
            ".html" or ".htm" or ".xhtml" => "text/html",
            ".js" or ".mjs" => "text/javascript",
            ".css" => "text/css",
            ".xml" => "application/xml",
            ".json" => "application/json",
            _ => "application/octet-stream",
        };
}
