namespace SpiderHost.Cli.Tests;

/// <summary>
/// What an earlier version stored, in tests/Stores, must open whole. Each job there was left by old.csx, with items, a
/// queue, a kept page, State and a cookie.
/// </summary>
public class StoredFormatTests : Serving.Served
{
    private static readonly string[] WholeJob =
    [
        """{"page":"/"}""",
        """{"page":"/throws","body":"first run"}""",
        """{"f":[1],"page":"/queued","meta":2,"sent":"POST {\"a\":1}","state":"kept","cookie":"c"}""",
    ];

    public StoredFormatTests()
    {
        Copy("old.csx", "spiders");
        Write("spiders/old.csx", Read("spiders/old.csx").Replace("IsFirstRun = true", "IsFirstRun = false"));
    }

    [Fact]
    public async Task A_version_1_job_opens_whole()
    {
        Copy("job.db", "j");
        await Finish("j");
    }

    [Fact]
    public async Task A_version_1_job_in_Redis_opens_whole()
    {
        Copy("job.rdb", "redis");
        var redis = await Own(new RedisProcess("--appendonly", "no", "--dir", this["redis"], "--dbfilename", "job.rdb"))
            .Start();
        await Finish(redis.Url("old"));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(1, true)]
    [InlineData(2, false)]
    [InlineData(2, true)]
    [InlineData(3, false)]
    public async Task A_stored_job_knows_which_items_its_failed_pages_gave(int version, bool isInRedis)
    {
        Copy("partial.csx", "spiders");
        Write("spiders/partial.csx", Read("spiders/partial.csx").Replace("IsFirstRun = true", "IsFirstRun = false"));
        Copy("partial.*db", "j", version);
        File.Move(this["j/partial.db"], this["j/job.db"]);
        var job = "j";
        if (isInRedis)
            job = (
                await Own(new RedisProcess("--appendonly", "no", "--dir", this["j"], "--dbfilename", "partial.rdb"))
                    .Start()
            ).Url("old");

        Assert.Equal(2, (await Run($"jobs {job} --failures")).Lines.Length);
        await Run($"resume {job} --failed --spiders spiders -o a.jsonl");
        Assert.Equal(["whole", "whole", "whole"], Values(Lines("a.jsonl"), "text"));
        Assert.Equal(Lines("a.jsonl"), (await Run($"export {job}")).Lines);
    }

    [Fact]
    public async Task A_version_1_server_queue_opens_whole()
    {
        Copy("queue.db", ".spiderhost/server");
        Copy("job.db", ".spiderhost/server/jobs/1");
        await Serve();
        var jobs = await Get("listjobs.json");
        var (ended, paused) = (Assert.Single(jobs["finished"].AsArray()), Assert.Single(jobs["pending"].AsArray()));
        Assert.Equal("first failed 2", $"{ended["id"]} {ended["outcome"]} {ended["stats"]["items"]}");
        Assert.Equal(
            "second paused 2.5 b 1",
            $"{paused["id"]} {paused["state"]} {paused["priority"]} {paused["args"]["a"]} "
                + $"{paused["settings"]["RETRY_TIMES"]}"
        );

        await Post("resume", "project=default&job=first&failed=true");
        var items = await Http.GetStringAsync((string)(await Reaches("first", "finished"))["items_url"]);
        Assert.Equal(WholeJob, items.Split('\n')[..^1]);
    }

    [Fact]
    public async Task Version_1_history_and_progress_open()
    {
        Copy("daily.csx", "spiders");
        Copy("history", ".spiderhost");
        Copy("daily.sqlite", ".");
        Copy("daily.db", "j");
        File.Move(this["j/daily.db"], this["j/job.db"]);

        // The table has the job's items already, and knows it.
        await Run("resume j --failed --spiders spiders -o daily.sqlite");
        Assert.Equal(
            ["2"],
            await Python(
                "import sqlite3; print(len(sqlite3.connect('daily.sqlite').execute('SELECT * FROM daily').fetchall()))"
            )
        );

        Assert.Contains("2 detail pages, finished since", (await Run("run daily -s SkipFinishedDetails=true")).Errors);
        Write("spiders/daily.csx", Read("spiders/daily.csx").Replace("<p>whole", "<div>gone"));
        Assert.Contains("text: 100% then, 0% now", (await Run("run daily", exitCode: 1)).Errors);
    }

    [Fact]
    public async Task A_version_1_baseline_and_version_2_details_open()
    {
        Copy("daily.csx", "spiders");
        Copy("history", ".spiderhost", version: 3);
        Write("spiders/daily.csx", Read("spiders/daily.csx").Replace("<a href=two>two</a>", ""));
        var run = await Run("run daily -s ItemKey=title -s SkipFinishedDetails=true -o -?changes=true");
        Assert.Equal(["""{"_change":"removed","title":"two","text":"whole two"}"""], run.Lines);
        Assert.Contains("1 detail page, finished since", run.Errors);
    }

    [Fact]
    public async Task Version_1_evidence_serves_a_repair()
    {
        Copy("kept.json", "spiders");
        Copy("kept", ".spiderhost/history");
        Site.On("/", "<h1>Stored</h1><span class=amount>£12.50</span>");

        var run = await Run($"repair kept -a url={Site.Url()}", exitCode: 1);

        Assert.Matches(
            @"p\.price  ->  span\.amount\n +gives the same value as on 2026-12-2. for 1 of 1 page",
            run.Output
        );
    }

    [Fact]
    public async Task A_version_1_check_passes()
    {
        Copy("page.*", "spiders");
        Assert.StartsWith("page: passed, with 1 item", (await Run("check page")).Output);
    }

    [Fact]
    public async Task A_version_1_cache_answers_offline()
    {
        Copy("page.json", "spiders");
        Copy("cache", ".");
        var run = await Run("run page -s HttpCacheDir=cache -s HttpCacheOffline=true");
        Assert.Equal(["""{"title":"Stored"}"""], run.Lines);
    }

    private async Task Finish(string job)
    {
        Assert.Equal(WholeJob[..1], (await Run($"export {job}")).Lines.Take(1));
        await Run($"resume {job} --failed -O a.jsonl");
        Assert.Equal(WholeJob, Lines("a.jsonl"));
    }

    private void Copy(string pattern, string folder, int version = 1)
    {
        var stores = $"{Needs.Repository}/tests/Stores/version-{version}";
        foreach (var entry in Directory.GetFileSystemEntries(stores, pattern))
        {
            foreach (
                var file in File.Exists(entry) ? [entry] : Directory.GetFiles(entry, "*", SearchOption.AllDirectories)
            )
                Write($"{folder}/{Path.GetRelativePath(stores, file)}", File.ReadAllBytes(file));
        }
    }
}
