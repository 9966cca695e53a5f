using System.Text.Json.Nodes;

namespace SpiderHost.Server.Tests.Execution;

public class ServerJobTests : Served
{
    [Theory]
    [InlineData("KILL")]
    [InlineData("TERM")]
    public async Task After_a_restart_queued_jobs_are_queued_and_a_running_one_resumes_alone(string signal)
    {
        await Serve("--max-jobs-per-spider 1");
        await Schedule("running", "/slow");
        await Schedule("queued", more: "&priority=9");
        var pid = (int)
            (await Until("status.json?job=running", reply => (int)reply["job"]["stats"]["items"] == 1))["job"]["pid"];
        Assert.Contains("Another server", (await Run("serve --port 0", exitCode: 2)).Errors);

        // A frozen job cannot see for itself that its server has gone.
        if (signal == "KILL")
            await Shell($"kill -s STOP {pid}");
        await Server.Signal(signal);
        await Server.Exit(null);

        await Serve("--max-jobs-per-spider 1");
        await Until("status.json?job=running", reply => (int?)reply["job"]["pid"] is { } now && now != pid);
        Assert.False(ChildProcess.IsAlive(pid));
        Assert.Equal("pending", (string)(await Get("status.json?job=queued"))["currstate"]);
        Release.SetResult();
        Assert.Equal(["/1", "held"], await ItemsOf(await Reaches("running", "finished")));
        Assert.Equal(["/1", "/2"], await ItemsOf(await Reaches("queued", "finished")));
        Assert.Equal(1, Site.Count("/slow"));
    }

    [Fact]
    public async Task A_job_is_paused_and_resumed_and_its_outcome_reaches_a_webhook_that_fails_at_first()
    {
        Site.InTurn("/hook", Reply.Status(503), "");
        Write("spiderhost.json", $$"""{ "server": { "webhook": "{{Site.Url("/hook")}}" } }""");
        await Serve();
        await Schedule("j", "/slow");
        await Wait.Until(() => Site.Count("/held") == 1);
        await Post("pause", "project=default&job=j");
        await Reaches("j", "paused");
        Release.SetResult();
        await Post("resume", "project=default&job=j");
        Assert.Equal(["/1", "held"], await ItemsOf(await Reaches("j", "finished")));

        await Wait.Until(() => Site.Count("/hook") == 2);
        var report = JsonNode.Parse(Site.Last("/hook").Body);
        Assert.Equal(
            ("j", "succeeded", 2),
            ((string)report["id"], (string)report["outcome"], (int)report["stats"]["items"])
        );
    }

    [Fact]
    public async Task A_script_that_crashes_or_hangs_harms_no_other_and_cancel_forces_it()
    {
        Write(
            "spiders/bad.csx",
            """
            class Bad : Spider
            {
                int Down(int n) => Down(n + 1) + 1;
                protected override void Configure(Settings settings)
                {
                    Console.WriteLine("configuring");
                    Thread.Sleep(Arg("how") == "hang" ? -1 : Down(0));
                }
            }
            """
        );
        await Serve("--max-jobs 3");
        await Schedule("crash", spider: "bad", more: "&how=crash");
        await Schedule("hang", spider: "bad", more: "&how=hang");
        await Schedule("good");
        var crashed = await Reaches("crash", "finished");
        Assert.Equal("crashed", (string)crashed["outcome"]);
        Assert.Contains("Stack overflow", await LogOf(crashed));
        Assert.Equal(["/1", "/2"], await ItemsOf(await Reaches("good", "finished")));

        var hung = await Reaches("hang", "running");
        await Wait.Until(async () => (await LogOf(hung)).Contains("configuring"));
        Assert.Equal("running", (string)(await Post("cancel", "project=default&job=hang"))["prevstate"]);
        Assert.Equal("cancelled", (string)(await Reaches("hang", "finished"))["outcome"]);
        Assert.False(ChildProcess.IsAlive((int)hung["pid"]));
    }

    [Fact]
    public async Task A_job_that_a_page_ends_is_resumed_until_that_page_is_set_aside_and_its_password_is_hidden()
    {
        Write(
            "spiders/exits.csx",
            """
            class Exits : Spider
            {
                protected override IEnumerable<string> StartUrls => [$"{Arg("url")}1", $"{Arg("url")}2"];
                protected override async IAsyncEnumerable<object> Parse(Response response)
                {
                    if (response.Url.EndsWith("/1")) Environment.Exit(0);
                    yield return new { response.Url };
                }
            }
            """
        );
        await Serve();
        await Schedule("exits", spider: "exits", more: "&password=hunter22");
        var job = await Reaches("exits", "finished");
        Assert.Equal(("failed", 1), ((string)job["outcome"], (int)job["stats"]["items"]));
        Assert.Contains("set aside", await LogOf(job));
        var shown = await Http.GetStringAsync($"dashboard/api/jobs/{job["number"]}");
        Assert.Contains("(hidden)", shown);
        Assert.DoesNotContain("hunter22", shown);
    }

    [Fact]
    public async Task With_no_reload_a_running_job_keeps_its_code()
    {
        await Serve("--no-reload");
        await Schedule("kept", "/slow");
        await Wait.Until(() => Site.Count("/held") > 0);
        Write("spiders/s.json", Titles.Replace("title", "heading"));

        // The server answers once another process has loaded the changed file, by when a job would have reloaded.
        await Get("listspiders.json?project=default");
        Release.SetResult();
        var job = await Reaches("kept", "finished");
        Assert.Equal(["/1", "held"], await ItemsOf(job));
        Assert.DoesNotContain("Reloaded", await LogOf(job));
    }

    [Fact]
    public async Task A_schedule_that_is_saved_while_the_server_runs_starts_its_group()
    {
        await Serve();
        Write("pages/a.html", "<a href=b.html>b</a>");
        Write("pages/b.html", "<h1>local</h1>");
        Write(
            "spiderhost.json",
            $$"""
            { "groups": { "both": [{ "spider": "s", "args": { "url": "pages/a.html" } }, "s"] },
              "schedules": {
                "often": { "cron": "* * * * * *", "group": "both", "args": { "url": "{{Site.Url()}}" } } } }
            """
        );
        var jobs = await Until("listjobs.json", reply => reply["finished"].AsArray().Count > 0);
        Assert.Equal(["/1", "/2", "local"], await ItemsOf(jobs["finished"][0]));
    }

    [Fact]
    public async Task Jobs_wait_while_the_project_file_would_stop_them()
    {
        await Serve();
        await Get("listspiders.json?project=default");
        Write("spiderhost.json", """{ "DownloadDelay": "soon" }""");
        await Schedule("j");
        await Server.Says("No job starts");
        Assert.Equal("pending", (string)(await Get("status.json?job=j"))["currstate"]);
        Write("spiderhost.json", "{}");
        Assert.Equal("succeeded", (string)(await Reaches("j", "finished"))["outcome"]);
    }

    [Fact]
    public async Task A_limit_counts_on_across_a_pause_and_afresh_once_it_has_ended_the_job()
    {
        Write(
            "spiders/chain.json",
            """{ "startUrl": "{url}", "lines": "h1", "onLine": { "title": "." }, "nextUrl": "a" }"""
        );
        foreach (var page in Enumerable.Range(1, 9))
        {
            Site.On($"/c{page}", async _ =>
            {
                await (page == 2 ? Release.Task : Task.CompletedTask);
                return $"<h1>{page}</h1><a href=/c{page + 1}>next</a>";
            });
        }
        await Serve();
        await Schedule("j", "/c1", "&setting=CLOSESPIDER_ITEMCOUNT=3", "chain");
        await Until("status.json?job=j", reply => (int?)reply["job"]["stats"]?["items"] == 1);
        await Post("pause", "project=default&job=j");
        await Reaches("j", "paused");
        Release.SetResult();
        await Post("resume", "project=default&job=j");
        var first = (await ItemsOf(await Reaches("j", "finished"))).Length;
        await Post("resume", "project=default&job=j");
        var second = (await ItemsOf(await Reaches("j", "finished"))).Length;
        Assert.Equal((3, 3), (first, second - first));
    }

    [Fact]
    public async Task A_job_whose_project_is_deleted_can_still_be_cancelled()
    {
        await Serve(hasLogin: true);
        await Upload("p", "1", Zip(("s.json", Titles)));
        await Post("schedule", $"project=p&spider=s&jobid=j&url={Site.Url("/slow")}");
        await Wait.Until(() => Site.Count("/held") == 1);
        await Post("delproject", "project=p");
        Assert.Equal("running", (string)(await Post("cancel", "project=p&job=j"))["prevstate"]);
    }

    [Fact]
    public async Task A_caller_cannot_name_a_queue()
    {
        await Serve();
        Assert.Contains(
            "cannot name a queue",
            await Refusal("schedule", "project=default&spider=s&url=redis://:pw@127.0.0.1:1/k")
        );
    }
}
