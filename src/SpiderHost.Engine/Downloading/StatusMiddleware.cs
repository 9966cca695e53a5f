using SpiderHost.Engine.Crawling;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading;

/// <summary>
/// Turns a status outside 2xx into a failure, unless something asked for it, and so too a browser's fault.
/// </summary>
internal sealed class StatusMiddleware(CrawlServices crawl) : IDownloadMiddleware
{
    public static bool IsListed(int status, Request request, Settings settings) =>
        request.AllowedStatuses.Contains(status) || settings.HttpErrorAllowedCodes.Contains(status);

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var response = await next(request);
        var status = response.Status;
        crawl.Stats.Increment(StatKeys.Pages);
        crawl.Signals.Send(SignalKind.ResponseReceived, request, response);
        if (
            status / 100 == 2
            || (status / 100 == 3 && request.DontRedirect)
            || request.AllowAllStatuses
            || crawl.Settings.HttpErrorAllowAll
            || IsListed(status, request, crawl.Settings)
        )
        {
            return response.RenderResult?.Fault is var (kind, message, reply) && status / 100 == 2
                ? throw new FetchException(new Failure(kind, message, request) { Response = reply ?? response })
                : response;
        }

        crawl.Stats.Increment("httperror/response_ignored_count");
        crawl.Stats.Increment($"httperror/response_ignored_status_count/{status}");
        throw new FetchException(
            new Failure(
                FailureKind.Status,
                status == 407
                    ? "HTTP 407: the proxy wants a user name and password, or refused them"
                    : $"HTTP {status}",
                request
            )
            {
                Response = response,
            }
        );
    }
}
