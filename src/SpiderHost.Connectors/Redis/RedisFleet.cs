using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;
using SpiderHost.Items;

namespace SpiderHost.Connectors.Redis;

/// <summary>One worker's place among a job's workers: its heartbeat, its duties, and its turns at hosts.</summary>
internal sealed class RedisFleet(RedisJob job, ConnectionContext context, LeasedRequests leased) : IFleet, IDisposable
{
    private const int BeatsPerLease = 5;

    private readonly RedisTurns _turns = new(job, context.Clock);
    private readonly TaskCompletionSource _left = new();
    private readonly Lock _beat = new();

    private TimeSpan Lease => TimeSpan.FromSeconds(context.Settings.WorkerLease);

    public Item Join(Item proposedRun)
    {
        var run = (byte[])job.Run("join", (long)Lease.TotalMilliseconds, PlainJson.ToBytes(proposedRun))!;

        // A thread of its own, so that a script which keeps the others busy does not make the worker seem dead.
        new Thread(SendHeartbeats) { IsBackground = true, Name = "Heartbeat" }.Start();
        return (Item)PlainJson.Parse(run)!;
    }

    public bool TryLead(string duty) => (bool)job.Run("lead", duty, true);

    public void Resign(string duty) => IgnoreOutage(() => job.Run("lead", duty, false));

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
            IgnoreOutage(() => job.Run("leave"));
    }

    private void SendHeartbeats()
    {
        while (!_left.Task.Wait(Lease / BeatsPerLease))
        {
            lock (_beat)
            {
                if (!_left.Task.IsCompleted && leased.Entries is var entries)
                    IgnoreOutage(() =>
                        job.Run("heartbeat", [(long)Lease.TotalMilliseconds, entries.Count, .. entries])
                    );
            }
        }
    }

    // Whatever was not released expires with the lease, and the crawl's next call to Redis reports the outage.
    private void IgnoreOutage(Action call)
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
