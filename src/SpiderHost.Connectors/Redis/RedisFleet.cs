using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;
using SpiderHost.Items;

namespace SpiderHost.Connectors.Redis;

/// <summary>One worker's place among a job's workers: its heartbeat, its duties, and its turns at hosts.</summary>
internal sealed class RedisFleet(RedisJob job, ConnectionContext context, LeasedRequests inHand, Action keepUp)
    : IFleet,
        IDisposable
{
    private const int BeatsPerLease = 5;

    private readonly RedisTurns _turns = new(job);
    private readonly TaskCompletionSource _left = new();
    private readonly Lock _beat = new();

    public event Action<string, Item?>? RecordChanged;

    private TimeSpan Lease => TimeSpan.FromSeconds(context.Settings.WorkerLease);

    public Item AgreeOnRun(Item proposal)
    {
        var run = (byte[])job.Run("join", (long)Lease.TotalMilliseconds, PlainJson.ToBytes(proposal))!;

        // A thread of its own, so that a script which keeps the others busy does not make the worker seem dead.
        new Thread(Beat) { IsBackground = true, Name = "Heartbeat" }.Start();
        return (Item)PlainJson.Parse(run)!;
    }

    public void KeepUp() => keepUp();

    public void Announce(string key, Item? value) => RecordChanged?.Invoke(key, value);

    public bool TryLead(string duty) => (bool)job.Run("lead", duty, true);

    public void Resign(string duty) => UnlessLost(() => job.Run("lead", duty, false));

    public Task<Func<TimeSpan, Task>> TakeTurn(
        string host,
        TimeSpan delay,
        int concurrency,
        CancellationToken cancellation
    ) => _turns.Take(host, delay, concurrency, cancellation);

    public void Dispose()
    {
        if (!_left.TrySetResult() || job.Server.IsLost)
            return;
        lock (_beat)
            UnlessLost(() => job.Run("leave"));
    }

    private void Beat()
    {
        while (!_left.Task.Wait(Lease / BeatsPerLease))
        {
            lock (_beat)
            {
                if (!_left.Task.IsCompleted && inHand.Entries is var entries)
                    UnlessLost(() => job.Run("heartbeat", [(long)Lease.TotalMilliseconds, entries.Count, .. entries]));
            }
        }
    }

    // What is not given back runs out with the lease, and the crawl meets the same fault in its own next call.
    private void UnlessLost(Action call)
    {
        try
        {
            call();
        }
        catch (IOException error)
        {
            context.Log.Debug("{Problem}", error.Message);
        }
    }
}
