using Microsoft.Extensions.Time.Testing;
using SpiderHost.Hosting;
using SpiderHost.Loading.Json;
using SpiderHost.Server;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Schedules;

namespace SpiderHost.Cli.Tests.Serving;

public class SchedulerTests : TempFolder
{
    private static readonly DateTimeOffset Noon = new(2026, 3, 28, 12, 0, 0, TimeSpan.Zero);

    private readonly FakeTimeProvider _clock = new(Noon);
    private string _entry;
    private JobQueue _queue;
    private CurrentSettings _settings;
    private Scheduler _scheduler;

    [Fact]
    public void A_run_comes_in_its_time_zone_within_its_jitter_at_a_time_that_a_restart_keeps()
    {
        Begin(""" "cron": "0 9 * * *", "timeZone": "Europe/Paris", "jitter": 600 """);
        var next = Next();

        // Summer time begins that night.
        Assert.InRange(next, Noon.AddHours(19), Noon.AddHours(19).AddMinutes(10));
        Begin(_entry);
        Assert.Equal(0, RunsAt(next.AddSeconds(-1)));
        Assert.Equal(1, RunsAt(next));
    }

    [Fact]
    public void Runs_never_overlap()
    {
        Begin(""" "cron": "* * * * *" """);
        Assert.Equal((1, 1), (RunsAt(Noon.AddMinutes(1)), RunsAt(Noon.AddMinutes(2))));
        _queue.Update(1, job => job with { State = JobState.Finished });
        Assert.Equal((1, 2), (RunsAt(Noon.AddMinutes(2.5)), RunsAt(Noon.AddMinutes(3))));
    }

    [Theory]
    [InlineData("true", 1)]
    [InlineData("false", 0)]
    public void Runs_missed_in_downtime_are_made_up_once_or_not_at_all(string catchUp, int runs)
    {
        Begin($""" "cron": "0 * * * *", "timeZone": "UTC", "catchUp": {catchUp} """);
        _clock.SetUtcNow(Noon.AddHours(5.5));
        Begin(_entry);
        Assert.Equal(runs, _queue.All.Count());
        Assert.Equal(Noon.AddHours(6), Next());
    }

    [Fact]
    public void A_save_with_a_mistake_keeps_the_last_good_schedule()
    {
        Begin(""" "cron": "* * * * *" """);
        _entry = """ "cron": "often" """;
        _settings.Refresh();
        Assert.Contains("line 1: this is not a cron", _settings.Problem);
        Assert.Equal(1, RunsAt(Noon.AddMinutes(1)));
    }

    protected override void Cleanup() => _queue.Dispose();

    private void Begin(string entry)
    {
        _entry = entry;
        _queue?.Dispose();
        JsonSource Read() =>
            JsonSource.Parse($$"""{ "schedules": { "a": { "spider": "s", {{_entry}} } } }""", "spiderhost.json");
        var setup = new ServerSetup(Root, Root, [], Read, new Secrets(_ => null), Serilog.Core.Logger.None)
        {
            Clock = _clock,
        };
        _scheduler = new Scheduler(setup, _settings = new CurrentSettings(setup), _queue = JobQueue.Open(Root));
        _scheduler.QueueDue();
    }

    private DateTimeOffset Next() => _scheduler.NextStartOf(_settings.Value.Schedules[0]).Value;

    private int RunsAt(DateTimeOffset time)
    {
        _clock.SetUtcNow(time);
        _scheduler.QueueDue();
        return _queue.All.Count();
    }
}
