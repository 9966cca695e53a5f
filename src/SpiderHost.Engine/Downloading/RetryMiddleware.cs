using Polly;
using Polly.Retry;
using SpiderHost.Engine.Crawling;

namespace SpiderHost.Engine.Downloading;

/// <summary>Tries a download again after a network fault or a passing status. It stands before the slots, so waiting holds none.</summary>
internal sealed class RetryMiddleware(CrawlServices crawl) : IDownloadMiddleware
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(1);

    private readonly PerSettings<ResiliencePipeline<Response>> _pipeline = new(crawl, settings => Build(crawl, settings));

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation) =>
        await _pipeline.Value.ExecuteAsync(async _ => await next(request), cancellation);

    private static ResiliencePipeline<Response> Build(CrawlServices crawl, Settings settings)
    {
        if (!settings.RetryEnabled || settings.RetryTimes == 0)
            return ResiliencePipeline<Response>.Empty;
        return new ResiliencePipelineBuilder<Response> { TimeProvider = crawl.Clock }.AddRetry(new RetryStrategyOptions<Response>
        {
            MaxRetryAttempts = settings.RetryTimes,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = TimeSpan.FromSeconds(settings.RetryDelay),
            MaxDelay = LongestWait,
            ShouldHandle = attempt =>
            {
                var isPassing = ReasonToRetry(attempt.Outcome, settings) is not null;
                if (isPassing && attempt.AttemptNumber == settings.RetryTimes)
                    crawl.Stats.Increment("retry/max_reached");
                return ValueTask.FromResult(isPassing);
            },
            OnRetry = retry =>
            {
                var reason = ReasonToRetry(retry.Outcome, settings);
                crawl.Stats.Increment(StatKeys.Retries);
                crawl.Stats.Increment($"retry/reason_count/{reason}");
                crawl.Log.Debug("Retrying {Url} after {Reason}", retry.Outcome.Result?.Url ?? (retry.Outcome.Exception as FetchException)?.Failure.Request.Url, reason);
                return default;
            },
        }).Build();
    }

    private static string? ReasonToRetry(Outcome<Response> outcome, Settings settings) => outcome switch
    {
        { Result: { } response } when settings.RetryHttpCodes.Contains(response.Status) => $"{response.Status}",
        { Exception: FetchException { Failure.Kind: (FailureKind.Connection or FailureKind.Dns or FailureKind.Timeout) and var kind } } => $"{kind}",
        _ => null,
    };
}
