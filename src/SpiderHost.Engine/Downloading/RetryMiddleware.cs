using System.Net;
using System.Text.RegularExpressions;
using Polly;
using Polly.Retry;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading;

/// <summary>
/// Tries a download again after a network fault, a passing status, or content that the spider refuses. It stands before
/// the slots, so waiting holds none.
/// </summary>
/// <param name="crawl">The crawl.</param>
/// <param name="checksContentOnly">For rendered pages, whose downloads have had their own retries.</param>
internal sealed partial class RetryMiddleware(CrawlServices crawl, bool checksContentOnly = false) : IDownloadMiddleware
{
    private static readonly TimeSpan MaxWait = TimeSpan.FromMinutes(1);

    private readonly SettingsCache<ResiliencePipeline<Response>> _pipeline = new(crawl, settings =>
        Build(crawl, settings, checksContentOnly)
    );

    public static int RetriesAllowed(Request request, Settings settings) =>
        settings.RetryEnabled && !request.DontRetry ? settings.RetryTimes : 0;

    public static void Count(Stats stats, string reason)
    {
        stats.Increment(StatKeys.Retries);
        stats.Increment($"retry/reason_count/{reason}");
    }

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        // A callback's own retry comes through the queue, and has its wait here.
        if (request is { RetryState.Count: > 0, DownloadState.IsForBrowser: false })
            await Task.Delay(
                TimeSpan.FromSeconds(
                    Math.Min(
                        crawl.Settings.RetryDelay * Math.Pow(2, request.RetryState.Count - 1),
                        MaxWait.TotalSeconds
                    )
                ),
                crawl.Clock,
                cancellation
            );
        return RetriesAllowed(request, crawl.Settings) == 0
            ? await Attempt(request, next)
            : await _pipeline.Value.ExecuteAsync(async _ => await Attempt(request, next), cancellation);
    }

    private static ResiliencePipeline<Response> Build(CrawlServices crawl, Settings settings, bool checksContentOnly) =>
        new ResiliencePipelineBuilder<Response> { TimeProvider = crawl.Clock }
            .AddRetry(
                new RetryStrategyOptions<Response>
                {
                    MaxRetryAttempts = Math.Max(1, settings.RetryTimes),
                    BackoffType = DelayBackoffType.Exponential,
                    UseJitter = true,
                    Delay = TimeSpan.FromSeconds(settings.RetryDelay),
                    MaxDelay = MaxWait,
                    ShouldHandle = attempt =>
                    {
                        var isPassing =
                            ReasonToRetry(attempt.Outcome, settings) is { } reason
                            && (!checksContentOnly || reason == nameof(FailureKind.Content));
                        if (isPassing && attempt.AttemptNumber == settings.RetryTimes)
                            crawl.Stats.Increment(StatKeys.RetriesExhausted);
                        return ValueTask.FromResult(isPassing);
                    },
                    OnRetry = retry =>
                    {
                        var reason = ReasonToRetry(retry.Outcome, settings)!;
                        Count(crawl.Stats, reason);
                        crawl.Log.Debug(
                            "Retrying {Url} after {Reason}",
                            retry.Outcome.Result?.Url
                                ?? (retry.Outcome.Exception as FetchException)?.Failure.Request.Url,
                            reason
                        );
                        return default;
                    },
                }
            )
            .Build();

    private static string? ReasonToRetry(Outcome<Response> outcome, Settings settings) =>
        outcome switch
        {
            { Result.Status: var status } when settings.RetryHttpCodes.Contains(status) => Enum.IsDefined(
                (HttpStatusCode)status
            )
                ? $"{status}{WordStart().Replace($"{(HttpStatusCode)status}", " ")}"
                : $"{status}",
            {
                Exception: FetchException
                {
                    Failure:
                    {
                        IsFinal: false,
                        Kind: FailureKind.Connection or FailureKind.Dns or FailureKind.Timeout or FailureKind.Content
                    } failure
                }
            } => $"{failure.Kind}",
            _ => null,
        };

    [GeneratedRegex("(?=[A-Z])")]
    private static partial Regex WordStart();

    private async Task<Response> Attempt(Request request, Downloader next)
    {
        var response = await next(request);
        if (
            !crawl.Code.Current.Hooks.ChecksContent
            || request.DownloadState.IsInternal
            || request.DownloadState.IsForBrowser
            || response.Status / 100 != 2
        )
            return response;
        return await crawl.Code.Ask(ResponseParser.Prepare(response.For(request)), (spider, page) =>
            spider.RefusesContent(page)
        )
            ? throw new FetchException(
                new Failure(FailureKind.Content, "refused by ShouldRetry", request) { Response = response }
            )
            : response;
    }
}
