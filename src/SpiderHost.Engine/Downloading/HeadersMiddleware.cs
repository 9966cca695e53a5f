using System.Runtime.InteropServices;
using SpiderHost.Engine.Downloading.Network;
using SpiderHost.Engine.Runtime;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading;

/// <summary>Adds the headers that a request does not set itself: the default ones, User-Agent and Referer.</summary>
internal sealed class HeadersMiddleware(OffsiteFilter offsite, CurrentSettings current) : IDownloadMiddleware
{
    private const int UsualCount = 8;

    private static readonly HashSet<string> Harmless = new(
        "Accept Cache-Control Content-Type Range Referer User-Agent X-Requested-With DNT".Split(' '),
        StringComparer.OrdinalIgnoreCase
    );

    private uint _nextUserAgent;

    /// <summary>Any other header may be a key or a token, so only these follow a redirect to another origin.</summary>
    public static bool IsHarmless(string name) =>
        Harmless.Contains(name)
        || name.StartsWith("Accept-", StringComparison.OrdinalIgnoreCase)
        || name.StartsWith("Sec-", StringComparison.OrdinalIgnoreCase);

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var settings = current.Settings;
        var lines = new List<KeyValuePair<string, string>>(UsualCount);
        lines.AddRange(request.Headers.Lines);
        void Offer(string name, string? value)
        {
            if (value is not null && Headers.Find(CollectionsMarshal.AsSpan(lines), name) is null)
                lines.Add(new(name, value.ReplaceLineEndings(" ")));
        }

        foreach (var (name, value) in settings.DefaultRequestHeaders)
        {
            if (MaySend(name, request))
                Offer(name, value);
        }
        var agents = settings.UserAgents;
        Offer(
            "User-Agent",
            agents.Count == 0
                ? settings.UserAgent
                : agents[(int)(Interlocked.Increment(ref _nextUserAgent) % agents.Count)]
        );
        Offer("Accept-Encoding", request.SaveTo is null ? BodyReader.Codings : "identity");
        Offer("Referer", settings.RefererEnabled ? RefererFor(request) : null);
        return next(request with { Headers = new Headers(lines) });
    }

    private bool MaySend(string header, Request request)
    {
        if (IsHarmless(header))
            return true;
        if (request.DownloadState.HasLeftOrigin)
            return false;
        return request.Depth == 0 || !Headers.MayBeCredential(header) || offsite.IsStartOrigin(request.Address);
    }

    // As in a browser: the whole URL within its origin, only the origin elsewhere, and nothing from https to http.
    private static string? RefererFor(Request request)
    {
        if (request.Referrer is null || WebUrl.Parse(request.Referrer) is not { } from)
            return null;
        if (from.Origin == request.Address.Origin)
            return from.Origin + from.PathAndQuery;
        return from.Scheme == "https" && request.Address.Scheme == "http" ? null : $"{from.Origin}/";
    }
}
