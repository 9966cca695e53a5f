using System.Globalization;
using SpiderHost.Engine.Crawling;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading;

/// <summary>Follows redirects as a browser does. Each hop is a request of its own to the steps after this one.</summary>
internal sealed class RedirectMiddleware(CrawlServices crawl) : IDownloadMiddleware
{
    // Any other header may be a key or a token, so only these follow a redirect to another origin.
    private static readonly HashSet<string> HarmlessHeaders = new(StringComparer.OrdinalIgnoreCase)
    {
        "Accept", "Accept-Encoding", "Accept-Language", "Cache-Control", "Content-Type", "Range", "Referer", "User-Agent", "X-Requested-With",
    };

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var hops = new List<Redirect>();
        while (true)
        {
            var response = await next(request);
            if (!crawl.Settings.RedirectEnabled || LocationOf(response) is not { } location)
                return hops.Count == 0 ? response : response.For(request, hops);

            hops.Add(new Redirect(response.Url, response.Status));
            FetchException Fail(FailureKind kind, string message) => new(new Failure(kind, message, request) { Response = response.For(request, hops) });
            if (hops.Count > crawl.Settings.RedirectMaxTimes)
                throw Fail(FailureKind.RedirectLoop, $"more than {crawl.Settings.RedirectMaxTimes} redirects (RedirectMaxTimes)");
            var from = WebUrl.Parse(response.Url)!;
            var to = WebUrl.Parse(location, from)
                ?? throw Fail(FailureKind.Refused, $"redirected to \"{Spelling.Shorten(location)}\", which is not an http(s) URL");
            if (!crawl.Settings.RedirectOffsite && !crawl.Scope.Allows(request, to))
                throw new DropException("redirected off-site (RedirectOffsite)");
            crawl.Stats.Increment("redirect/count");
            request = Hop(request, response.Status, from, to);
        }
    }

    // Headers are read as Latin-1, so each character above ASCII stands for one byte that the server sent.
    private static string? LocationOf(Response response) =>
        response.Status is 301 or 302 or 303 or 307 or 308 && response.Headers["Location"] is { } location
            ? string.Concat(location.Select(each => each < 0x80 ? each.ToString() : string.Create(CultureInfo.InvariantCulture, $"%{(int)each:X2}")))
            : null;

    private static Request Hop(Request request, int status, WebUrl from, WebUrl to)
    {
        var headers = from.Origin == to.Origin ? request.Headers : new Headers(request.Headers.Where(line => HarmlessHeaders.Contains(line.Key)));
        var becomesGet = (status == 303 && request.Method != "HEAD") || (status is 301 or 302 && request.Method == "POST");
        return becomesGet
            ? request with { Url = to.WithoutFragment, Method = "GET", Body = default, Headers = headers.Without("Content-Type").Without("Origin") }
            : request with { Url = to.WithoutFragment, Headers = headers };
    }
}
