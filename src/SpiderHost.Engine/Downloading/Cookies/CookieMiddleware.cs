using System.Text;
using SpiderHost.Engine.Crawling;

namespace SpiderHost.Engine.Downloading.Cookies;

/// <summary>Sends and keeps cookies. It stands after the slots, so a request that waited sends what is current.</summary>
internal sealed class CookieMiddleware(CrawlServices crawl) : IDownloadMiddleware
{
    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var isOn = crawl.Settings.CookiesEnabled;

        // The jar holds bytes as Latin-1 characters, and a cookie set by hand is sent in UTF-8.
        var byHand = Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(request.Headers["Cookie"] ?? ""));
        var pairs = byHand.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).ToList();
        var names = pairs.ConvertAll(pair => pair.Split('=')[0]);
        if (isOn)
            pairs.AddRange(crawl.Cookies.For(request.Address).Where(cookie => !names.Contains(cookie.Name)).Select(cookie => cookie.Pair));

        var response = await next(pairs.Count == 0
            ? request
            : request with { Headers = new Headers([.. request.Headers.Without("Cookie"), new("Cookie", string.Join("; ", pairs))]) });
        foreach (var line in isOn ? response.Headers.GetAll("Set-Cookie") : [])
            crawl.Cookies.Receive(line, request.Address);
        return response;
    }
}
