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
    private const string Yearly = """ "cron": "@yearly" """;

    private static readonly DateTimeOffset Noon = new(2026, 3, 28, 12, 0, 0, TimeSpan.Zero);

    private readonly FakeTimeProvider _clock = new(Noon);
    private string _entry;
    private ServerDatabase _database;
    private SettingsMonitor _settings;
    private ScheduleList _list;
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

    [Fact]
    public void A_saved_schedule_outlasts_a_restart_and_its_jobs_are_a_callers()
    {
        StartServer(Yearly);
        _list.Save(Hourly("b"));
        _scheduler.EnqueueDueRuns();
        StartServer(_entry);
        Assert.Equal(1, RunsAt(Noon.AddHours(1)));
        var job = _database.Jobs.All.Single();
        Assert.Equal(("b-20260328T130000Z", true), (job.Id, job.IsFromCaller));

        _list.Delete("b");
        StartServer(_entry);
        Assert.Equal(["a"], _list.All.Select(schedule => schedule.Name));
    }

    [Fact]
    public void A_pause_outlasts_a_restart_and_the_runs_within_it_are_not_made_up()
    {
        StartServer(""" "cron": "0 * * * *", "timeZone": "UTC" """);
        _list.SetPaused("a", true);
        StartServer(_entry);
        Assert.Equal(0, RunsAt(Noon.AddHours(2.5)));
        Assert.Empty(_scheduler.GetNextStarts(_list.Get("a")));

        _list.SetPaused("a", false);
        Assert.Equal((0, 1), (RunsAt(Noon.AddHours(2.9)), RunsAt(Noon.AddHours(3))));
    }

    [Fact]
    public void A_saved_schedule_that_cannot_run_is_named_and_kept()
    {
        StartServer(Yearly);
        Assert.Contains("spiderhost.json", Assert.Throws<UsageException>(() => _list.Save(Hourly("a"))).Message);
        Assert.Contains("spiderhost.json", Assert.Throws<UsageException>(() => _list.Delete("a")).Message);

        // As if spiderhost.json had gained the name later, and the queue had come from another machine.
        _database.Schedules.Save(Hourly("a"));
        _database.Schedules.Save(Hourly("b") with { TimeZone = "Mars/Olympus" });
        StartServer(_entry);
        Assert.Equal(0, RunsAt(Noon.AddHours(1)));
        Assert.Collection(
            _list.Problems,
            first => Assert.Contains("'a' does not run while", first),
            second => Assert.Contains("no time zone 'Mars/Olympus'", second)
        );
        Assert.Equal(2, _database.Schedules.ReadSaved().Count);
    }

    [Fact]
    public void A_version_1_queue_keeps_its_jobs_and_takes_schedules()
    {
        File.Copy($"{Needs.Repository}/tests/Stores/version-1/queue.db", this["queue.db"]);
        StartServer(Yearly);
        _list.Save(Hourly("b"));
        _list.SetPaused("b", true);
        StartServer(_entry);
        Assert.Equal(["first", "second"], _database.Jobs.All.Select(job => job.Id));
        Assert.Equal(3, _database.Jobs.GetProgress(_database.Jobs.Find(1)).Count);
        Assert.True(_list.IsPaused(_list.Get("b")));
    }

    [Fact]
    public void A_version_2_queue_opens_whole()
    {
        File.Copy($"{Needs.Repository}/tests/Stores/version-2/queue.db", this["queue.db"]);
        StartServer(Yearly);
        var saved = _list.Get("nightly");
        Assert.Equal(
            "0 3 * * * Europe/Paris s 2.5 b 1",
            $"{saved.Rule} {saved.Job.Spider} {saved.Job.Priority} {saved.Job.Arguments["a"]} "
                + $"{saved.Job.Settings["RETRY_TIMES"]}"
        );
        Assert.True(_list.IsPaused(saved));
        var job = _database.Jobs.All.Single();
        Assert.Equal(("nightly", true), (job.Schedule, job.IsFromCaller));
    }

    protected override void Cleanup() => _database.Dispose();

    private static SavedSchedule Hourly(string name) => new(name, "0 * * * *", "UTC", new("default", "s", ""));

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
        _list = new ScheduleList(options, _settings, _database.Schedules);
        _scheduler = new Scheduler(options, _list, _database.Jobs, _database.Schedules);
        _scheduler.EnqueueDueRuns();
    }

    private DateTimeOffset Next() => _scheduler.GetNextStarts(_list.All[0]).First();

    private int RunsAt(DateTimeOffset time)
    {
        _clock.SetUtcNow(time);
        _scheduler.EnqueueDueRuns();
        return _database.Jobs.All.Count();
    }
}
