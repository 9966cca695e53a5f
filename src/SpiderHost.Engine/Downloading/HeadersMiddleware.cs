using System.Text.RegularExpressions;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Downloading.Network;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading;

/// <summary>Adds the headers that a request does not set itself: the default ones, User-Agent and Referer.</summary>
internal sealed partial class HeadersMiddleware(CrawlServices crawl) : IDownloadMiddleware
{
    private uint _turn;

    /// <summary>Any other header may be a key or a token, so only these follow a redirect to another origin.</summary>
    public static bool IsHarmless(string name) => Harmless().IsMatch(name);

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var settings = crawl.Settings;
        var lines = request.Headers.ToList();
        void Offer(string name, string? value)
        {
            if (value is not null && !lines.Exists(line => line.Key.Equals(name, StringComparison.OrdinalIgnoreCase)))
                lines.Add(new(name, value.ReplaceLineEndings(" ")));
        }

        foreach (var (name, value) in settings.DefaultRequestHeaders)
        {
            if (
                IsHarmless(name)
                || (
                    !request.DownloadState.HasLeftOrigin
                    && (
                        request.Depth == 0
                        || !Headers.MayBeCredential(name)
                        || crawl.Scope.IsStartOrigin(request.Address)
                    )
                )
            )
                Offer(name, value);
        }
        var agents = settings.UserAgents;
        Offer(
            "User-Agent",
            agents.Count == 0 ? settings.UserAgent : agents[(int)(Interlocked.Increment(ref _turn) % agents.Count)]
        );
        Offer("Accept-Encoding", request.SaveTo is null ? BodyReader.Codings : "identity");
        Offer("Referer", settings.RefererEnabled ? RefererFor(request) : null);
        return next(request with { Headers = new Headers(lines) });
    }

    // As in a browser: the whole URL within its origin, only the origin elsewhere, and nothing from https to http.
    private static string? RefererFor(Request request) =>
        request.Referrer is null
            ? null
            : WebUrl.Parse(request.Referrer) switch
            {
                null => null,
                var from when from.Origin == request.Address.Origin => from.Origin + from.PathAndQuery,
                var from => from.Scheme == "https" && request.Address.Scheme == "http" ? null : $"{from.Origin}/",
            };

    [GeneratedRegex(
        "^(accept(-.*)?|cache-control|content-type|range|referer|user-agent|x-requested-with|sec-.*|dnt)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Harmless();
}
