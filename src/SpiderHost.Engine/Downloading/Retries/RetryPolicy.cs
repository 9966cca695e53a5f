using Polly;
using Polly.Retry;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading.Retries;

/// <summary>
/// The limits, backoff and statistics that all retries share, whether middleware or a callback asks for them.
/// </summary>
internal static class RetryPolicy
{
    private static readonly TimeSpan MaxDelay = TimeSpan.FromMinutes(1);

    public static int MaxRetries(Request request, Settings settings) =>
        settings.RetryEnabled && !request.DontRetry ? settings.RetryTimes : 0;

    public static void Count(Stats stats, string reason)
    {
        stats.Increment(StatKeys.Retries);
        stats.Increment($"retry/reason_count/{reason}");
    }

    public static RetryStrategyOptions<T> Backoff<T>(Settings settings) =>
        new()
        {
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = TimeSpan.FromSeconds(settings.RetryDelay),
            MaxDelay = MaxDelay,
        };

    /// <summary>
    /// Waits as long as Polly would before a retry of this number, from 1. Polly has no method that gives the delay, so
    /// an empty action is retried that often, and only the last wait is kept.
    /// </summary>
    public static async Task WaitBefore(
        int retry,
        Settings settings,
        TimeProvider clock,
        CancellationToken cancellation
    )
    {
        var options = Backoff<bool>(settings);
        options.MaxRetryAttempts = retry;
        options.ShouldHandle = _ => PredicateResult.True();
        options.DelayGenerator = attempt => new(attempt.AttemptNumber < retry - 1 ? TimeSpan.Zero : null);
        var pipeline = new ResiliencePipelineBuilder<bool> { TimeProvider = clock }
            .AddRetry(options)
            .Build();
        await pipeline.ExecuteAsync(_ => ValueTask.FromResult(false), cancellation);
    }
}
