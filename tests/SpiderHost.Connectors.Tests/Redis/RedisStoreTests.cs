using SpiderHost.Connectors.Redis;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Connectors.Tests.Redis;

public class RedisStoreTests : JobStoreContract
{
    private RedisProcess _redis;
    private double _lease = 3600;

    [Fact]
    public async Task A_slow_worker_cannot_commit_a_page_that_another_has_taken_over()
    {
        _lease = 1;
        Queue(Request("a"));
        var page = Take();
        using var other = Open();
        QueuedRequest again = null;

        // Neither has joined, so neither sends a heartbeat.
        await Wait.Until(() => (again = other.Take(_ => true)) is not null);
        var journal = Store.State.BeginPage();
        Store.State.Increment("count");
        var late = Done(page, "late");
        late.StateWrites = Store.State.EndPage(journal, willRunAgain: false);
        Store.Commit([late]);
        Assert.Equal((0, 1, null), (Store.ItemCount, Store.Unfinished, Store.State["count"]));
        other.Commit([Done(again, "1")]);
        Assert.Equal((1, 0), (other.ItemCount, other.Unfinished));
    }

    [Fact]
    public void Of_two_requests_that_end_on_one_page_only_the_first_counts()
    {
        Queue(Request("a"), Request("b"));
        var (first, second) = (Done(Take(), "1"), Done(Take(), "1"));
        first.FinishedKey = second.FinishedKey = 5;
        Store.Commit([first, second]);
        Assert.Equal((1, 0), (Store.ItemCount, Store.Unfinished));
    }

    [Fact]
    public async Task A_job_that_is_newer_or_gone_is_refused()
    {
        Queue(Request("a"));
        await _redis.Command("HSET", "spiderhost:{j}:meta", "version", "3");
        Assert.Contains("format version 3", Assert.Throws<UsageException>(Open).Message);
        await _redis.Command("FLUSHALL");
        Assert.Contains("no longer in Redis", Assert.Throws<IOException>(() => Store.Commit([])).Message);
    }

    private protected override JobStore Open()
    {
        _redis ??= new RedisProcess().Start().GetAwaiter().GetResult();
        var proposed = new JobRecord("s", new Dictionary<string, string>(), DateTimeOffset.UnixEpoch);
        return new RedisJobStore(
            _redis.Url("j"),
            proposed,
            new(new Settings { WorkerLease = _lease }, Secrets, Serilog.Core.Logger.None)
        );
    }

    protected override void Cleanup()
    {
        base.Cleanup();
        _redis?.Dispose();
    }
}
