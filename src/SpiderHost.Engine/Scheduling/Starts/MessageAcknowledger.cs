using System.Collections.Concurrent;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>Acknowledges a queue's messages once their requests are safely on disk.</summary>
internal sealed class MessageAcknowledger(JobStore store)
{
    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(3);

    private readonly ConcurrentDictionary<Task, bool> _pending = new();

    public void AcknowledgeAfter(Task committed, List<Func<Task>> acknowledgements)
    {
        if (acknowledgements.Count == 0)
            return;
        var acknowledging = Acknowledge(committed, acknowledgements);
        _pending[acknowledging] = true;
        acknowledging.ContinueWith(done => _pending.TryRemove(done, out _), TaskScheduler.Default);
    }

    /// <summary>Waits a short while for what is pending. A message that is missed is delivered again.</summary>
    public async Task Flush() =>
        await Task.WhenAll(_pending.Keys).WaitAsync(MaxWait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private async Task Acknowledge(Task committed, List<Func<Task>> acknowledgements)
    {
        await committed.ConfigureAwait(false);
        store.Sync();
        await Task.WhenAll(acknowledgements.Select(acknowledge => acknowledge())).ConfigureAwait(false);
    }
}
