using SpiderHost.Engine.Runtime;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Redirects;

/// <summary>
/// Follows redirects as a browser does. Each hop is a request of its own to the steps after this one.
/// </summary>
internal sealed class RedirectMiddleware(OffsiteFilter offsite, CurrentSettings current, Stats stats)
    : IDownloadMiddleware
{
    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var hops = new List<Redirect>();
        while (true)
        {
            var response = await next(request);
            var settings = current.Settings;
            if (TargetOf(response, request, settings) is not { } target)
                return hops.Count == 0 ? response : response.For(request, hops);

            hops.Add(new Redirect(response.Url, response.Status));
            FetchException Fail(FailureKind kind, string message) =>
                new(new Failure(kind, message, request) { Response = response.For(request, hops) });
            if (hops.Count > settings.RedirectMaxTimes)
                throw Fail(
                    FailureKind.RedirectLoop,
                    $"more than {settings.RedirectMaxTimes} redirects (RedirectMaxTimes)"
                );
            var to = WebUrl.Parse(target, request.Address)
                ?? throw Fail(
                    FailureKind.Refused,
                    $"redirected to \"{Spelling.Shorten(target)}\", which is not an http(s) URL"
                );
            if (!settings.RedirectOffsite && !offsite.Allows(request, to))
                throw new DropException("redirected off-site; see RedirectOffsite");
            stats.Increment("redirect/count");
            request = Hop(request, response, to);
        }
    }

    private static string? TargetOf(Response response, Request request, Settings settings) =>
        response.Status switch
        {
            _ when request.DontRedirect || (!settings.RedirectEnabled && !request.DownloadState.IsInternal) => null,
            301 or 302 or 303 or 307 or 308 when !StatusMiddleware.IsListed(response.Status, request, settings) =>
                response.Headers["Location"] is { } location ? PageRedirect.FromHeaderBytes(location) : null,
            >= 200 and < 300 => PageRedirect.Find(response, settings),
            _ => null,
        };

    private static Request Hop(Request request, Response response, WebUrl to)
    {
        var isElsewhere = request.Address.Origin != to.Origin;
        var hop = request with
        {
            Url = to.WithoutFragment,
            Headers = isElsewhere
                ? new Headers(request.Headers.Where(line => HeadersMiddleware.IsHarmless(line.Key)))
                : request.Headers,
            DownloadState = request.DownloadState with
            {
                HasLeftOrigin = request.DownloadState.HasLeftOrigin || isElsewhere,
            },
            Source = request.Source with { IsFromPublic = response.IsFromPublic },
        };
        var keepsMethod =
            response.Status is 307 or 308
            || request.Method == "HEAD"
            || (response.Status is 301 or 302 && request.Method != "POST");
        if (keepsMethod)
            return hop;
        return hop with
        {
            Method = "GET",
            Body = default,
            Headers = hop.Headers.Without("Content-Type").Without("Origin"),
        };
    }
}
