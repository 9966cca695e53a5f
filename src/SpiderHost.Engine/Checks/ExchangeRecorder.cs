using System.Collections.Concurrent;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Checks;

/// <summary>
/// Remembers every exchange with the network, failures and logins too, and answers a repeated request from memory. Only
/// a request that refreshes the cache is sent again.
/// </summary>
internal sealed class ExchangeRecorder : IDownloadMiddleware
{
    private readonly ConcurrentDictionary<ulong, (int Order, Task<Response> Outcome)> _exchanges = new();

    /// <summary>A request that failed in a way that may pass is sent again too.</summary>
    public bool AllowsRetries { get; init; }

    /// <summary>The responses that came, in the order asked for.</summary>
    public IEnumerable<Response> Responses =>
        _exchanges
            .Values.Where(each => each.Outcome.IsCompletedSuccessfully)
            .OrderBy(each => each.Order)
            .Select(each => each.Outcome.Result);

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var key = RequestFingerprint.Of(request.WithoutState(), request.Address);
        if (request.DownloadState.RefreshesCache || (AllowsRetries && HasFailed(key)))
            _exchanges.TryRemove(key, out _);
        return _exchanges.GetOrAdd(key, _ => (_exchanges.Count, next(request))).Outcome;
    }

    private bool HasFailed(ulong key) =>
        _exchanges.GetValueOrDefault(key).Outcome is { IsCompleted: true } outcome
        && (!outcome.IsCompletedSuccessfully || outcome.Result.Status is 408 or 429 or >= 500);
}
