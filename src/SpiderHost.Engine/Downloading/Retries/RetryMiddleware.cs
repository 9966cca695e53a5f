using System.Net;
using System.Text.RegularExpressions;
using Polly;
using Serilog;
using SpiderHost.Engine.Downloading.Pacing;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading.Retries;

/// <summary>
/// Tries a download again after a network fault, a transient status, or content that the spider refuses. It comes
/// before the download slots, so a request that is waiting for its retry holds none.
/// </summary>
internal sealed partial class RetryMiddleware(
    Generations generations,
    CurrentSettings current,
    Stats stats,
    ILogger log,
    TimeProvider clock
) : IDownloadMiddleware
{
    /// <summary>Set for rendered pages, whose downloads have had their own retries.</summary>
    public bool RetriesContentOnly { get; init; }

    private SettingsCache<ResiliencePipeline<Response>> Pipeline => field ??= new(current, BuildPipeline);

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        // A retry that a callback asked for has come through the queue, and has not waited yet.
        if (request is { RetryState.Count: > 0, DownloadState.IsForBrowser: false })
            await RetryPolicy.WaitBefore(request.RetryState.Count, current.Settings, clock, cancellation);
        if (RetryPolicy.MaxRetries(request, current.Settings) == 0)
            return await Attempt(request, next);

        // Most requests need one attempt, so the retry pipeline is entered only after one has failed.
        Outcome<Response> first;
        try
        {
            first = Outcome.FromResult(await Attempt(request, next));
        }
        catch (FetchException error)
        {
            first = Outcome.FromException<Response>(error);
        }

        if (first.Result is { } response && ReasonToRetry(first, current.Settings) is null)
            return response;

        return await Retry(first, request, next, cancellation);
    }

    private async Task<Response> Retry(
        Outcome<Response> first,
        Request request,
        Downloader next,
        CancellationToken cancellation
    )
    {
        var again = request with { DownloadState = request.DownloadState with { HasFailedBefore = true } };
        var attempts = 0;
        return await Pipeline.Value.ExecuteAsync(
            async _ =>
            {
                if (attempts++ > 0)
                    return await Attempt(again, next);

                first.ThrowIfException();
                return first.Result!;
            },
            cancellation
        );
    }

    /// <summary>A status as Scrapy's statistics name it, such as "503 Service Unavailable".</summary>
    private static string NameOf(int status) =>
        Enum.IsDefined((HttpStatusCode)status)
            ? $"{status}{WordStart().Replace($"{(HttpStatusCode)status}", " ")}"
            : $"{status}";

    [GeneratedRegex("(?=[A-Z])")]
    private static partial Regex WordStart();

    private ResiliencePipeline<Response> BuildPipeline(Settings settings)
    {
        var options = RetryPolicy.Backoff<Response>(settings);
        options.MaxRetryAttempts = Math.Max(1, settings.RetryTimes);
        options.ShouldHandle = attempt =>
        {
            var isTransient = ReasonToRetry(attempt.Outcome, settings) is not null;
            if (isTransient && attempt.AttemptNumber == settings.RetryTimes)
                stats.Increment(StatKeys.RetriesExhausted);
            return ValueTask.FromResult(isTransient);
        };
        options.OnRetry = retry =>
        {
            var reason = ReasonToRetry(retry.Outcome, settings)!;
            var url = retry.Outcome.Result?.Url ?? (retry.Outcome.Exception as FetchException)?.Failure.Request.Url;
            RetryPolicy.Count(stats, reason);
            log.Debug("Retrying {Url} after {Reason}", url, reason);
            return default;
        };
        return new ResiliencePipelineBuilder<Response> { TimeProvider = clock }
            .AddRetry(options)
            .Build();
    }

    /// <summary>Null if another attempt would not help.</summary>
    private string? ReasonToRetry(Outcome<Response> outcome, Settings settings)
    {
        if (outcome.Result is { } response)
            return !RetriesContentOnly && settings.RetryHttpCodes.Contains(response.Status)
                ? NameOf(response.Status)
                : null;
        if (outcome.Exception is not FetchException { Failure: { IsFinal: false, Kind: var kind } })
            return null;

        return kind == FailureKind.Content || (HostHealth.IsNetworkFault(kind) && !RetriesContentOnly)
            ? $"{kind}"
            : null;
    }

    private Task<Response> Attempt(Request request, Downloader next) =>
        generations.Current.Hooks.ChecksContent && request.DownloadState is { IsInternal: false, IsForBrowser: false }
            ? AttemptAndCheck(request, next)
            : next(request);

    private async Task<Response> AttemptAndCheck(Request request, Downloader next)
    {
        var response = await next(request);
        if (
            response.Status / 100 == 2
            && await generations.Check(response.For(request), (spider, page) => spider.RunShouldRetry(page))
        )
            throw new FetchException(
                new Failure(FailureKind.Content, "refused by ShouldRetry", request) { Response = response }
            );
        return response;
    }
}
