using Microsoft.Extensions.Time.Testing;
using SpiderHost.Hosting;
using SpiderHost.Loading.Json;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Schedules;
using SpiderHost.Server.Storage;

namespace SpiderHost.Server.Tests.Schedules;

public class SchedulerTests : TempFolder
{
    private static readonly DateTimeOffset Noon = new(2026, 3, 28, 12, 0, 0, TimeSpan.Zero);

    private readonly FakeTimeProvider _clock = new(Noon);
    private string _entry;
    private ServerDatabase _database;
    private SettingsMonitor _settings;
    private Scheduler _scheduler;

    [Fact]
    public void A_run_comes_in_its_time_zone_within_its_jitter_at_a_time_that_a_restart_keeps()
    {
        StartServer(""" "cron": "0 9 * * *", "timeZone": "Europe/Paris", "jitter": 600 """);
        var next = Next();

        // Summer time begins that night.
        Assert.InRange(next, Noon.AddHours(19), Noon.AddHours(19).AddMinutes(10));
        StartServer(_entry);
        Assert.Equal(0, RunsAt(next.AddSeconds(-1)));
        Assert.Equal(1, RunsAt(next));
    }

    [Fact]
    public void Runs_never_overlap()
    {
        StartServer(""" "cron": "* * * * *" """);
        Assert.Equal((1, 1), (RunsAt(Noon.AddMinutes(1)), RunsAt(Noon.AddMinutes(2))));
        _database.Jobs.Update(1, job => job with { State = JobState.Finished });
        Assert.Equal((1, 2), (RunsAt(Noon.AddMinutes(2.5)), RunsAt(Noon.AddMinutes(3))));
    }

    [Theory]
    [InlineData("true", 1)]
    [InlineData("false", 0)]
    public void Runs_missed_in_downtime_are_made_up_once_or_not_at_all(string catchUp, int runs)
    {
        StartServer($""" "cron": "0 * * * *", "timeZone": "UTC", "catchUp": {catchUp} """);
        _clock.SetUtcNow(Noon.AddHours(5.5));
        StartServer(_entry);
        Assert.Equal(runs, _database.Jobs.All.Count());
        Assert.Equal(Noon.AddHours(6), Next());
    }

    [Fact]
    public void A_save_with_a_mistake_keeps_the_last_good_schedule()
    {
        StartServer(""" "cron": "* * * * *" """);
        _entry = """ "cron": "often" """;
        _settings.Reload();
        Assert.Contains("line 1: this is not a cron", _settings.Problem);
        Assert.Equal(1, RunsAt(Noon.AddMinutes(1)));
    }

    protected override void Cleanup() => _database.Dispose();

    private void StartServer(string entry)
    {
        _entry = entry;
        _database?.Dispose();
        JsonSource Read() =>
            JsonSource.Parse($$"""{ "schedules": { "a": { "spider": "s", {{_entry}} } } }""", "spiderhost.json");
        var options = new ServerOptions(Root, Root, [], Read, new Secrets(_ => null), Serilog.Core.Logger.None)
        {
            Clock = _clock,
        };
        _settings = new SettingsMonitor(options);
        _database = ServerDatabase.Open(Root);
        _scheduler = new Scheduler(options, _settings, _database.Jobs, _database.Schedules);
        _scheduler.EnqueueDueRuns();
    }

    private DateTimeOffset Next() => _scheduler.GetNextStart(_settings.Current.Schedules[0]).Value;

    private int RunsAt(DateTimeOffset time)
    {
        _clock.SetUtcNow(time);
        _scheduler.EnqueueDueRuns();
        return _database.Jobs.All.Count();
    }
}
