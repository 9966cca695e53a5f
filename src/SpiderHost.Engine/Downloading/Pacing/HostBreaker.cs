using Polly;
using Polly.CircuitBreaker;

namespace SpiderHost.Engine.Downloading.Pacing;

/// <summary>The circuit breaker of a host that is failing. It lasts until the host's next success.</summary>
internal sealed class HostBreaker
{
    private readonly CircuitBreakerStateProvider _state = new();
    private readonly ResiliencePipeline<bool> _pipeline;
    private readonly TimeProvider _clock;
    private DateTimeOffset _restsUntil;

    /// <param name="failures">How many failures in a row open it. The one that it is made for is the first.</param>
    /// <param name="beginRest">Called each time it opens, and gives the length of the rest.</param>
    /// <param name="clock">The crawl's clock.</param>
    public HostBreaker(int failures, Func<HostBreaker, TimeSpan> beginRest, TimeProvider clock)
    {
        _clock = clock;
        var options = new CircuitBreakerStrategyOptions<bool>
        {
            MinimumThroughput = Math.Max(2, failures - 1),
            FailureRatio = 1,
            SamplingDuration = TimeSpan.FromDays(1),
            ShouldHandle = attempt => new(attempt.Outcome.Result),
            StateProvider = _state,
            BreakDurationGenerator = _ =>
            {
                Rests++;
                var rest = beginRest(this);
                _restsUntil = clock.GetUtcNow() + rest;
                return new(rest);
            },
        };
        _pipeline = new ResiliencePipelineBuilder<bool> { TimeProvider = clock }
            .AddCircuitBreaker(options)
            .Build();
    }

    public int Rests { get; private set; }

    /// <summary>The latest failure, in words.</summary>
    public string Cause { get; set; } = "";

    public bool IsOpen => _state.CircuitState != CircuitState.Closed;

    /// <summary>The rest is over, and no request is trying the host yet.</summary>
    public bool AwaitsProbe => _state.CircuitState == CircuitState.Open && _clock.GetUtcNow() >= _restsUntil;

    /// <summary>
    /// Runs an attempt that tells whether it failed, unless the host is resting or being tried. True if it ran.
    /// </summary>
    public async Task<bool> TryRun(Func<Task<bool>> attempt)
    {
        try
        {
            await _pipeline.ExecuteAsync(async _ => await attempt());
            return true;
        }
        catch (BrokenCircuitException)
        {
            return false;
        }
    }
}
