using SpiderHost.Engine.Runtime;
using SpiderHost.Text;

namespace SpiderHost.Engine.Downloading.Cookies;

/// <summary>
/// Sends and keeps cookies. It comes after the download slots, so a request that waited sends what is current.
/// </summary>
internal sealed class CookieMiddleware(CookieJars cookies, CurrentSettings current) : IDownloadMiddleware
{
    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var jar = current.Settings.CookiesEnabled && !request.DontUseCookies ? cookies[request.Session] : null;

        var response = await next(WithCookies(request, jar));
        foreach (var line in response.Headers.GetAll("Set-Cookie"))
            jar?.Receive(line, request.Address);
        return response;
    }

    private static Request WithCookies(Request request, CookieJar? jar)
    {
        var stored = jar?.For(request.Address) ?? [];
        if (stored.Count == 0 && request.Headers["Cookie"] is null)
            return request;

        // A cookie that is set by hand wins over the jar's.
        var pairs = Charsets
            .AsLatin1(request.Headers["Cookie"] ?? "")
            .Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .ToList();
        var names = pairs.ConvertAll(pair => pair.Split('=')[0]);
        pairs.AddRange(stored.Where(cookie => !names.Contains(cookie.Name)).Select(cookie => cookie.Pair));
        return pairs.Count == 0
            ? request
            : request with
            {
                Headers = new Headers([.. request.Headers.Without("Cookie"), new("Cookie", string.Join("; ", pairs))]),
            };
    }
}
