using System.Text.Json.Nodes;

namespace SpiderHost.Server.Tests.Web;

public class ScheduleApiTests : Served
{
    private const string Job = "project=default&spider=s";

    [Fact]
    public async Task Schedules_are_added_listed_paused_and_deleted_and_run_within_a_callers_limits()
    {
        Write("spiderhost.json", """{ "schedules": { "filed": { "cron": "@yearly", "spider": "s" } } }""");
        Write("private.html", "<a href=private.html>a</a><h1>private</h1>");
        await Serve();
        foreach (
            var (form, message) in new[]
            {
                ($"name=a&{Job}", "'cron' parameter is required"),
                ($"name=a&cron=often&{Job}", "not a cron"),
                ($"name=a&cron=0 0 30 2 *&{Job}", "never comes"),
                ($"name=a&cron=@daily&timezone=Mars&{Job}", "no time zone 'Mars'"),
                ($"name=&cron=@daily&{Job}", "name is invalid"),
                ($"name=filed&cron=@daily&{Job}", "is in spiderhost.json"),
                ("name=a&cron=@daily&project=default&spider=x", "spider 'x' not found"),
                ($"name=a&cron=@daily&{Job}&setting=BrowserPath=x", "cannot set paths"),
            }
        )
            Assert.Contains(message, await Refusal("addschedule", form));

        await Post("addschedule", $"name=a&cron=0 3 29 2 *&timezone=Asia/Tokyo&{Job}&password=hunter22&priority=2");
        await Post("pauseschedule", "name=filed");
        var listed = (await Get("listschedules.json"))["schedules"];
        Assert.Equal("filed spiderhost.json true", $"{listed[0]["name"]} {listed[0]["source"]} {listed[0]["paused"]}");
        Assert.Equal("a (hidden) 2", $"{listed[1]["name"]} {listed[1]["args"]["password"]} {listed[1]["priority"]}");
        Assert.EndsWith("-02-29T03:00:00+09:00", (string)listed[1]["next_runs"][0]);

        // The same name replaces a schedule. Its job is a caller's, and so reads no local file.
        await Post("addschedule", $"name=a&cron=* * * * * *&{Job}&jobid=local&url=private.html");
        var refused = await FirstFinished("local-");
        Assert.Null(await Refusal("delschedule", "name=a"));
        Assert.Contains("dataFolders", await LogOf(refused));
        Assert.Equal("schedule 'a' not found", await Refusal("delschedule", "name=a"));
    }

    private async Task<JsonNode> FirstFinished(string idPrefix)
    {
        var job = (await Until("listjobs.json", reply => reply["finished"].AsArray().Count > 0))["finished"][0];
        Assert.StartsWith(idPrefix, (string)job["id"]);
        return job;
    }
}
