namespace SpiderHost.Connectors.Redis;

/// <summary>
/// Gets a worker's requests their turns at their hosts. Only the first in each host's queue keeps asking Redis.
/// </summary>
internal sealed class RedisTurns(RedisJob job, TimeProvider clock)
{
    private const int NoRoom = -1;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan MaxSleep = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan StarvedAfter = TimeSpan.FromMilliseconds(500);

    // A process's first request is slow to leave it, and the next worker's must not catch up with it.
    private static readonly TimeSpan TimeToWarmUp = TimeSpan.FromMilliseconds(500);

    private readonly Dictionary<string, Task> _queues = [];
    private TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _tokens;
    private bool _isWarm;

    public async Task<Func<TimeSpan, Task>> Take(
        string host,
        TimeSpan delay,
        int concurrency,
        CancellationToken cancellation
    )
    {
        var token = $"{job.Worker} {Interlocked.Increment(ref _tokens)}";
        var served = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task ahead;
        lock (_queues)
            (ahead, _queues[host]) = (_queues.GetValueOrDefault(host, Task.CompletedTask), served.Task);
        try
        {
            await ahead;
            await Ask(host, token, delay, concurrency, cancellation);
            return pause => End(host, token, pause);
        }
        finally
        {
            lock (_queues)
            {
                if (_queues.GetValueOrDefault(host) == served.Task)
                    _queues.Remove(host);
            }
            served.SetResult();
        }
    }

    private async Task Ask(string host, string token, TimeSpan delay, int concurrency, CancellationToken cancellation)
    {
        for (var began = clock.GetTimestamp(); ;)
        {
            var (ended, gap) = (_ended.Task, delay > TimeSpan.Zero && !_isWarm ? delay + TimeToWarmUp : delay);
            var isStarved = clock.GetElapsedTime(began) > StarvedAfter;
            var wait = (long)
                await job.RunAsync("turn", [host, token, gap.TotalMilliseconds, concurrency, isStarved], cancellation);
            if (wait == 0)
                return;
            await (
                wait == NoRoom
                    ? Task.WhenAny(ended, Task.Delay(PollInterval, cancellation))
                    : Task.Delay(TimeSpan.FromMilliseconds(Math.Min(wait, MaxSleep.TotalMilliseconds)), cancellation)
            );
            cancellation.ThrowIfCancellationRequested();
        }
    }

    private Task<StackExchange.Redis.RedisResult> End(string host, string token, TimeSpan pause)
    {
        _isWarm = true;
        var ending = job.RunAsync("end-turn", [host, token, pause.TotalMilliseconds]);
        Interlocked.Exchange(ref _ended, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        return ending;
    }
}
