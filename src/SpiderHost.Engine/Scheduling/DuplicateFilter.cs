using System.Collections.Concurrent;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Scheduling;

/// <summary>
/// Drops requests and pages that the job has had already. It answers from memory, which saves most of the work; the
/// store checks each request again as it commits it.
/// </summary>
internal sealed class DuplicateFilter(JobStore store, SignalDispatcher signals, Secrets secrets, Stats stats)
{
    private const string Reason = "duplicate";

    // The pages that are being scraped, by the fingerprint of their final URL. The store learns of each at its commit.
    private readonly ConcurrentDictionary<ulong, long> _claims = new();

    public bool Drops(Request request, ulong fingerprint)
    {
        if (!store.HasSeen(fingerprint))
            return false;
        stats.Increment(StatKeys.Duplicates);
        signals.Send(SignalKind.RequestDropped, request, reason: Reason);
        return true;
    }

    /// <summary>False if another request has ended on the same page, as after a redirect.</summary>
    public async ValueTask<bool> TryClaim(ulong fingerprint, QueuedRequest page, CancellationToken cancellation)
    {
        // The other request may yet fail, as when both were redirected to a block page.
        while (_claims.GetOrAdd(fingerprint, page.Id) != page.Id)
            await Task.Delay(CommitQueue.Interval, cancellation);
        if (!store.HasSeen(RequestFingerprint.Finished(fingerprint)))
            return true;

        _claims.TryRemove(fingerprint, out _);
        stats.Increment(StatKeys.Duplicates);
        return false;
    }

    /// <summary>Frees the pages' claims, and tells the listeners which of their requests were queued.</summary>
    public void OnCommitted(IReadOnlyList<PageResult> results)
    {
        foreach (var result in results)
        {
            if (result.ClaimedKey is { } claim)
                _claims.TryRemove(claim, out _);
            if (signals.HasListeners)
                result.Requests.ForEach(SignalOutcome);
        }
    }

    private void SignalOutcome(NewRequest stored)
    {
        var request = RequestCodec.Decode(secrets.Unseal(stored.Data));
        if (stored.WasQueued)
            signals.Send(SignalKind.RequestScheduled, request);
        else
            signals.Send(SignalKind.RequestDropped, request, reason: Reason);
    }
}
