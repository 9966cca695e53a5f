using System.Text.Json.Nodes;

namespace SpiderHost.Cli.Tests.Serving;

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
        var pid = (int)(await Until("status.json?job=running", reply => (int)reply["job"]["stats"]["items"] == 1))["job"]["pid"];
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
        Assert.Equal(("j", "succeeded", 2), ((string)report["id"], (string)report["outcome"], (int)report["stats"]["items"]));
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
    public async Task A_schedule_that_is_saved_while_the_server_runs_starts_its_group()
    {
        await Serve();
        Write("pages/a.html", "<a href=b.html>b</a>");
        Write("pages/b.html", "<h1>local</h1>");
        Write(
            "spiderhost.json",
            $$"""
            { "groups": { "both": [{ "spider": "s", "args": { "url": "pages/a.html" } }, "s"] },
              "schedules": { "often": { "cron": "* * * * * *", "group": "both", "args": { "url": "{{Site.Url()}}" } } } }
            """
        );
        var jobs = await Until("listjobs.json", reply => reply["finished"].AsArray().Count > 0);
        Assert.Equal(["/1", "/2", "local"], await ItemsOf(jobs["finished"][0]));
    }
}
