using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Downloading.Pacing;

/// <summary>Rests a host that keeps failing, and then lets one request try it.</summary>
internal sealed class CircuitBreakerMiddleware(HostHealth health, CurrentSettings current, TimeProvider clock)
    : IDownloadMiddleware
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        if (current.Settings.CircuitBreakerFailures == 0)
            return await next(request);

        // A site whose files all fail may still serve its pages.
        var host = request.Address.Authority;
        var key = request.SaveTo is null ? host : $"{host} (for files)";
        while (health.BreakerOf(key) is { IsOpen: true } breaker)
        {
            Attempt? probe = null;
            async Task<bool> Probe()
            {
                probe = await Send(key, request, next);
                breaker.Cause = probe.Fault ?? breaker.Cause;
                return probe.Fault is not null;
            }

            if (await breaker.TryRun(Probe))
                return probe!.Result();
            if (health.HasHadAllRests(breaker))
            {
                const string Message = "not sent, as the host stayed down (CircuitBreakerMaxRests)";
                throw new FetchException(new Failure(FailureKind.Connection, Message, request) { IsFinal = true });
            }

            // The waits differ, so that the probe is any of the waiting requests. The first few may all be bad pages.
            await Task.Delay(PollInterval * (0.5 + Random.Shared.NextDouble()), clock, cancellation);
        }

        var attempt = await Send(key, request, next);

        // A few pages that always fail would add up to an outage through their retries.
        var isOldNews =
            request.DownloadState.HasFailedBefore
            && health.BreakerOf(key) is not { Rests: > 0 }
            && health.HasServed(key);
        if (attempt.Fault is { } fault && !isOldNews)
            await health.RecordFailure(key, host, fault);
        return attempt.Result();
    }

    private async Task<Attempt> Send(string key, Request request, Downloader next)
    {
        var ticket = health.NextTicket();
        Attempt attempt;
        try
        {
            var response = await next(request);
            attempt = new(response, null, IsFault(key, request, response.Status) ? $"HTTP {response.Status}" : null);
        }
        catch (FetchException error)
        {
            var kind = error.Failure.Kind;
            var isFault =
                HostHealth.IsNetworkFault(kind)
                || kind == FailureKind.Blocked
                || (kind == FailureKind.Tls && health.HasServed(key));
            attempt = new(null, error, isFault ? error.Failure.Message : null);
        }

        // A site that bans still serves its robots.txt, and may redirect to its block page.
        var provesNothing =
            (request.DownloadState.IsInternal || attempt.Response?.Status is >= 300 and < 400 and not 304)
            && health.HasServed(key);
        if (attempt.Fault is null && !provesNothing)
            health.RecordSuccess(key, ticket);
        return attempt;
    }

    private bool IsFault(string key, Request request, int status)
    {
        if (HostHealth.IsServerError(status))
            return true;
        if (
            !HostHealth.IsRefusal(status)
            || request.DownloadState is { IsInternal: true } or { IsForBrowser: true, IsQueued: false }
        )
            return false;
        return !StatusMiddleware.IsAllowed(status, request, current.Settings) && health.HasServed(key);
    }

    /// <summary>A reply or an error, and what is wrong with the host if it shows anything to be.</summary>
    private sealed record Attempt(Response? Response, FetchException? Error, string? Fault)
    {
        public Response Result() => Response ?? throw Error!;
    }
}
