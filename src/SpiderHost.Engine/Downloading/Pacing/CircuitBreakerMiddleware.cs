using BitFaster.Caching.Lru;
using Polly;
using Polly.CircuitBreaker;
using Serilog;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Downloading.Pacing;

/// <summary>
/// Rests a host that keeps failing, and then lets one request try it. A host has a breaker only from a failure to its
/// next success, so what counts is failures in a row.
/// </summary>
internal sealed class CircuitBreakerMiddleware(
    DownloadSlots slots,
    CurrentSettings current,
    Stats stats,
    ILogger log,
    TimeProvider clock
) : IDownloadMiddleware
{
    private const int MaxHosts = 100_000;

    private static readonly TimeSpan MaxRest = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    private readonly ConcurrentLru<string, Breaker> _failing = new(MaxHosts);

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        if (current.Settings.CircuitBreakerFailures == 0)
            return await next(request);
        var host = request.Address.Authority;
        while (_failing.TryGet(host, out var breaker))
        {
            try
            {
                return await breaker.Pipeline.ExecuteAsync(async _ => await Attempt(host, request, next), cancellation);
            }
            catch (BrokenCircuitException) when (breaker.Rests <= current.Settings.CircuitBreakerMaxRests)
            {
                await Task.Delay(PollInterval, clock, cancellation);
            }
            catch (BrokenCircuitException)
            {
                // Waiting for ever would keep the job from ending. These can be tried again with resume --failed.
                throw new FetchException(
                    new Failure(
                        FailureKind.Connection,
                        "not sent, as the host stayed down (CircuitBreakerMaxRests)",
                        request
                    )
                    {
                        IsFinal = true,
                    }
                );
            }
        }
        return await Attempt(host, request, next);
    }

    private static bool IsHostFailure(Response? response, Exception? error) =>
        response?.Status is 500 or (>= 502 and <= 504) or (>= 520 and <= 524)
        || error is FetchException { Failure.Kind: FailureKind.Connection or FailureKind.Dns or FailureKind.Timeout };

    private async Task<Response> Attempt(string host, Request request, Downloader next)
    {
        try
        {
            var response = await next(request);
            Record(host, IsHostFailure(response, null));
            return response;
        }
        catch (FetchException error)
        {
            Record(host, IsHostFailure(null, error));
            throw;
        }
    }

    private void Record(string host, bool hasFailed)
    {
        if (hasFailed)
            _failing.GetOrAdd(host, CreateBreaker);
        else
            _failing.TryRemove(host);
    }

    private Breaker CreateBreaker(string host)
    {
        var breaker = new Breaker();
        var options = new CircuitBreakerStrategyOptions<Response>
        {
            // The failure that made this breaker is the first.
            MinimumThroughput = Math.Max(2, current.Settings.CircuitBreakerFailures - 1),
            FailureRatio = 1,
            SamplingDuration = TimeSpan.FromDays(1),
            ShouldHandle = attempt => new(IsHostFailure(attempt.Outcome.Result, attempt.Outcome.Exception)),
            BreakDurationGenerator = _ => new(Rest(host, ++breaker.Rests)),
        };
        breaker.Pipeline = new ResiliencePipelineBuilder<Response> { TimeProvider = clock }
            .AddCircuitBreaker(options)
            .Build();
        return breaker;
    }

    /// <summary>Begins a host's nth rest in a row, and gives its length.</summary>
    private TimeSpan Rest(string host, int number)
    {
        var seconds = Math.Min(current.Settings.CircuitBreakerRest * Math.Pow(2, number - 1), MaxRest.TotalSeconds);
        var rest = TimeSpan.FromSeconds(seconds);
        stats.Increment("circuit_breaker/rest_count");
        log.Warning("{Host} keeps failing, so it is rested for {Seconds} s", host, seconds);

        // Requests that are waiting for a slot have passed the breaker already, so the slots must hold them back.
        if (number <= current.Settings.CircuitBreakerMaxRests)
            slots.Adjust(host, (throttle, now) => throttle.PauseUntil(now + rest));
        return rest;
    }

    private sealed class Breaker
    {
        public ResiliencePipeline<Response> Pipeline { get; set; } = ResiliencePipeline<Response>.Empty;

        public int Rests { get; set; }
    }
}
