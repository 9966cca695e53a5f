using SpiderHost.Engine.Crawling;

namespace SpiderHost.Engine.Downloading;

/// <summary>Turns a status outside 2xx into a failure, unless something asked for it.</summary>
internal sealed class StatusMiddleware(CrawlServices crawl) : IDownloadMiddleware
{
    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var response = await next(request);
        crawl.Stats.Increment(StatKeys.Pages);
        var settings = crawl.Settings;
        if (response.Status is >= 200 and < 300 || settings.HttpErrorAllowAll || settings.HttpErrorAllowedCodes.Contains(response.Status)
            || request.AllowedStatuses.Contains(response.Status))
        {
            return response;
        }

        crawl.Stats.Increment("httperror/response_ignored_count");
        crawl.Stats.Increment($"httperror/response_ignored_status_count/{response.Status}");
        throw new FetchException(new Failure(FailureKind.Status, $"HTTP {response.Status}", request) { Response = response });
    }
}
