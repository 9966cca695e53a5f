using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading;

/// <summary>
/// Fails a response whose status is outside 2xx and was not asked for, or whose rendering went wrong.
/// </summary>
internal sealed class StatusMiddleware(SignalDispatcher signals, CurrentSettings current, Stats stats)
    : IDownloadMiddleware
{
    public static bool IsListed(int status, Request request, Settings settings) =>
        request.AllowedStatuses.Contains(status) || settings.HttpErrorAllowedCodes.Contains(status);

    public static bool IsAllowed(int status, Request request, Settings settings) =>
        request.AllowAllStatuses || settings.HttpErrorAllowAll || IsListed(status, request, settings);

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var response = await next(request);
        var status = response.Status;
        stats.Increment(StatKeys.Pages);
        signals.Send(SignalKind.ResponseReceived, request, response);
        if (
            status / 100 == 2
            || (status / 100 == 3 && request.DontRedirect)
            || IsAllowed(status, request, current.Settings)
        )
        {
            if (response.RenderResult?.Fault is var (kind, message, reply) && status / 100 == 2)
                throw new FetchException(new Failure(kind, message, request) { Response = reply ?? response });
            return response;
        }

        stats.Increment("httperror/response_ignored_count");
        stats.Increment($"httperror/response_ignored_status_count/{status}");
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
