using System.Net;
using PuppeteerSharp;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Browser.Network;

/// <summary>
/// Turns the browser's URLs and headers into the crawl's, and the crawl's responses into the browser's.
/// </summary>
internal static class MessageConverter
{
    // A page at a file: URL could read other files. At a fake HTTP origin, all its requests go through the crawl.
    private const string LocalOrigin = "http://local-pages.localhost";
    private const string FileOrigin = "file://";

    private static readonly HashSet<string> DroppedRequestHeaders = new(
        ["Accept-Encoding", "Accept-Language", "Host", "Connection"],
        StringComparer.OrdinalIgnoreCase
    );

    private static readonly HashSet<string> DroppedResponseHeaders = new(
        [
            "Content-Encoding",
            "Content-Length",
            "Transfer-Encoding",
            "Content-Disposition",
            "Refresh",
            "Alt-Svc",
            "Link",
        ],
        StringComparer.OrdinalIgnoreCase
    );

    public static string ToBrowserUrl(string url) =>
        url.StartsWith(FileOrigin, StringComparison.Ordinal) ? LocalOrigin + url[FileOrigin.Length..] : url;

    public static WebUrl? FromBrowserUrl(string url) =>
        new LazyUrl(
            url.StartsWith($"{LocalOrigin}/", StringComparison.Ordinal) ? FileOrigin + url[LocalOrigin.Length..] : url
        ).Parsed;

    public static Headers GetHeaders(IRequest intercepted) =>
        new(
            intercepted
                .Headers.Where(line => !DroppedRequestHeaders.Contains(line.Key) && !line.Key.StartsWith(':'))
                .DistinctBy(line => line.Key, StringComparer.OrdinalIgnoreCase)
        );

    public static ResponseData ToBrowserResponse(Response response, bool isDocument)
    {
        // The browser must decode a page with the encoding that the crawl detected.
        var headers = isDocument
            ? response.Headers.With("Content-Type", $"{GetMediaType(response)}; charset={response.Encoding.WebName}")
            : response.Headers;
        return new ResponseData
        {
            Status = (HttpStatusCode)response.Status,
            BodyData = response.Body.IsEmpty && isDocument ? " "u8.ToArray() : response.Body.ToArray(),
            Headers = headers
                .Where(line => !DroppedResponseHeaders.Contains(line.Key))
                .GroupBy(line => line.Key.ToLowerInvariant(), line => Charsets.FromLatin1(line.Value))
                .ToDictionary(lines => lines.Key, object (lines) => lines.ToList()),
        };
    }

    private static string GetMediaType(Response page) => page.Headers["Content-Type"]?.Split(';')[0] ?? "text/html";
}
