using System.Net;
using PuppeteerSharp;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Browser;

/// <summary>
/// Turns the browser's URLs and headers into the crawl's, and the crawl's responses into the browser's.
/// </summary>
internal static class BrowserMessages
{
    // A page at a file: URL could show other files. At a made-up origin, it gets only what the crawl lets it have.
    private const string LocalOrigin = "http://local-pages.localhost";
    private const string FileOrigin = "file://";

    private static readonly HashSet<string> NotSent = new(
        ["Accept-Encoding", "Accept-Language", "Host", "Connection"],
        StringComparer.OrdinalIgnoreCase
    );

    private static readonly HashSet<string> NotPassedOn = new(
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

    public static string ToBrowser(string url) =>
        url.StartsWith(FileOrigin, StringComparison.Ordinal) ? LocalOrigin + url[FileOrigin.Length..] : url;

    public static WebUrl? FromBrowser(string url) =>
        new LazyUrl(
            url.StartsWith($"{LocalOrigin}/", StringComparison.Ordinal) ? FileOrigin + url[LocalOrigin.Length..] : url
        ).Parsed;

    public static Headers HeadersOf(IRequest asked) =>
        new(
            asked
                .Headers.Where(line => !NotSent.Contains(line.Key) && !line.Key.StartsWith(':'))
                .DistinctBy(line => line.Key, StringComparer.OrdinalIgnoreCase)
        );

    public static ResponseData ToReply(Response response, bool isDocument)
    {
        // A page must be read in the encoding that the crawl would read it in.
        var headers = isDocument
            ? response.Headers.With("Content-Type", $"{TypeOf(response)}; charset={response.Encoding.WebName}")
            : response.Headers;
        return new ResponseData
        {
            Status = (HttpStatusCode)response.Status,
            BodyData = response.Body.IsEmpty && isDocument ? " "u8.ToArray() : response.Body.ToArray(),
            Headers = headers
                .Where(line => !NotPassedOn.Contains(line.Key))
                .GroupBy(line => line.Key.ToLowerInvariant(), line => Charsets.FromLatin1(line.Value))
                .ToDictionary(lines => lines.Key, object (lines) => lines.ToList()),
        };
    }

    private static string TypeOf(Response page) => page.Headers["Content-Type"]?.Split(';')[0] ?? "text/html";
}
