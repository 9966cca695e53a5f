using System.Collections.Concurrent;
using Polly;
using Polly.CircuitBreaker;
using SpiderHost.Engine.Crawling;

namespace SpiderHost.Engine.Downloading.Pacing;

/// <summary>
/// Rests a host that keeps failing, and then lets one request try it. A host has a breaker only from a failure to its
/// next success, so what counts is failures in a row.
/// </summary>
internal sealed class CircuitBreakerMiddleware(CrawlServices crawl) : IDownloadMiddleware
{
    private const int MaxHosts = 100_000;

    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(250);

    private readonly ConcurrentDictionary<string, Breaker> _failing = new();

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        if (crawl.Settings.CircuitBreakerFailures == 0)
            return await next(request);
        var host = request.Address.Authority;
        while (_failing.TryGetValue(host, out var breaker))
        {
            try
            {
                return await breaker.Pipeline.ExecuteAsync(async _ => await Attempt(host, request, next), cancellation);
            }
            catch (BrokenCircuitException) when (breaker.Rests <= crawl.Settings.CircuitBreakerMaxRests)
            {
                await Task.Delay(LookAgain, crawl.Clock, cancellation);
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

    private static bool IsHostsFault(Response? response, Exception? error) =>
        response?.Status is 500 or (>= 502 and <= 504) or (>= 520 and <= 524)
        || error is FetchException { Failure.Kind: FailureKind.Connection or FailureKind.Dns or FailureKind.Timeout };

    private async Task<Response> Attempt(string host, Request request, Downloader next)
    {
        try
        {
            var response = await next(request);
            Note(host, IsHostsFault(response, null));
            return response;
        }
        catch (FetchException error)
        {
            Note(host, IsHostsFault(null, error));
            throw;
        }
    }

    private void Note(string host, bool hasFailed)
    {
        if (!hasFailed)
        {
            _failing.TryRemove(host, out _);
            return;
        }
        if (!_failing.ContainsKey(host) && _failing.Count >= MaxHosts)
            _failing.Clear();
        _failing.GetOrAdd(host, _ => new Breaker(host, crawl));
    }

    private sealed class Breaker
    {
        private static readonly TimeSpan MaxRest = TimeSpan.FromMinutes(10);

        public Breaker(string host, CrawlServices crawl) =>
            Pipeline = new ResiliencePipelineBuilder<Response> { TimeProvider = crawl.Clock }
                .AddCircuitBreaker(
                    new CircuitBreakerStrategyOptions<Response>
                    {
                        // The failure that made this breaker is the first.
                        MinimumThroughput = Math.Max(2, crawl.Settings.CircuitBreakerFailures - 1),
                        FailureRatio = 1,
                        SamplingDuration = TimeSpan.FromDays(1),
                        ShouldHandle = attempt =>
                            ValueTask.FromResult(IsHostsFault(attempt.Outcome.Result, attempt.Outcome.Exception)),
                        BreakDurationGenerator = _ =>
                        {
                            var rest = TimeSpan.FromSeconds(
                                Math.Min(crawl.Settings.CircuitBreakerRest * Math.Pow(2, Rests++), MaxRest.TotalSeconds)
                            );
                            crawl.Stats.Increment("circuit_breaker/rest_count");
                            crawl.Log.Warning(
                                "{Host} keeps failing, so it is rested for {Seconds} s",
                                host,
                                rest.TotalSeconds
                            );

                            // Requests that wait for a slot have passed the breaker already.
                            if (Rests <= crawl.Settings.CircuitBreakerMaxRests)
                                crawl.Slots.Adjust(host, (pace, now) => pace.PauseUntil(now + rest));
                            return ValueTask.FromResult(rest);
                        },
                    }
                )
                .Build();

        public ResiliencePipeline<Response> Pipeline { get; }

        public int Rests { get; private set; }
    }
}
