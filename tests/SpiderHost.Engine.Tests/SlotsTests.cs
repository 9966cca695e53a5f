using Microsoft.Extensions.Time.Testing;
using SpiderHost.Engine.Downloading.Pacing;

namespace SpiderHost.Engine.Tests;

public class SlotsTests
{
    private readonly FakeTimeProvider _clock = new();

    [Fact]
    public async Task The_delay_spaces_one_hosts_requests_and_holds_up_no_other()
    {
        using var slots = new DownloadSlots(() => new Settings { DownloadDelay = 2 }, _clock);
        await slots.Enter("a", default);
        var second = slots.Enter("a", default);
        await slots.Enter("b", default);

        _clock.Advance(TimeSpan.FromSeconds(1.9));
        Assert.False(slots.HasRoomFor("a"));
        _clock.Advance(TimeSpan.FromSeconds(0.1));
        Assert.True(slots.HasRoomFor("a"));
        await second;
    }

    [Fact]
    public async Task A_cancelled_wait_takes_no_slot()
    {
        using var slots = new DownloadSlots(() => new Settings { ConcurrentRequests = 1 }, _clock);
        using var cancellation = new CancellationTokenSource();
        await slots.Enter("a", default);
        var waiting = slots.Enter("b", cancellation.Token);
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
        slots.Leave("a");
        Assert.True(slots.HasRoom);
    }
}
