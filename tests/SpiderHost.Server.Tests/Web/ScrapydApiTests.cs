using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SpiderHost.Server.Tests.Web;

public partial class ScrapydApiTests : Served
{
    private const string Time = @"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{6}$";

    [Fact]
    public async Task Jobs_are_queued_by_priority_listed_cancelled_and_read()
    {
        await Serve("--max-jobs 1");
        await Schedule("first", "/slow", "&setting=USER_AGENT=mine&setting=TELNETCONSOLE_ENABLED=0");
        await Schedule("low", more: "&setting=DOWNLOAD_DELAY=0&Case=kept");
        await Schedule("gone");
        await Schedule("high:1", more: "&priority=0.5");
        Assert.Equal("pending", (string)(await Post("cancel", "project=default&job=gone"))["prevstate"]);
        Assert.Null((await Get("status.json?job=gone"))["currstate"]);

        var (status, jobs) = (await Get("daemonstatus.json"), await Get("listjobs.json?project=default"));
        Assert.Equal((2, 1, 0), ((int)status["pending"], (int)status["running"], (int)status["finished"]));
        Assert.Equal(["high:1", "low"], Ids(jobs["pending"]));
        Assert.Equal(
            ("0", "kept"),
            ((string)jobs["pending"][1]["settings"]["DOWNLOAD_DELAY"], (string)jobs["pending"][1]["args"]["Case"])
        );
        Assert.True(ChildProcess.IsAlive((int)jobs["running"][0]["pid"]));
        Assert.Matches(Time, (string)jobs["running"][0]["start_time"]);
        await Until("status.json?job=first", reply => (int)reply["job"]["stats"]["items"] == 1);

        Release.SetResult();
        await Reaches("low", "finished");
        var finished = (await Get("listjobs.json"))["finished"];
        Assert.Equal(["first", "high:1", "low"], Ids(finished));
        Assert.Matches(Time, (string)finished[0]["end_time"]);
        Assert.Equal(
            ("succeeded", "/logs/default/s/first.log"),
            ((string)finished[0]["outcome"], (string)finished[0]["log_url"])
        );
        Assert.Equal(["/1", "held"], await ItemsOf(finished[0]));
        Assert.Equal(["/1", "/2"], await ItemsOf(finished[1]));
        Assert.Contains("WRN The setting TELNETCONSOLE_ENABLED is ignored", await LogOf(finished[0]));
        Assert.Equal("mine", Site.Last("/held")["User-Agent"]);
        Assert.Null((await Post("cancel", "project=default&job=first"))["prevstate"]);

        Assert.Contains("title\r\n", await Http.GetStringAsync("items/default/s/low.csv"));
        Assert.Matches(
            "(?s)<h1>Jobs</h1>.*<tr><td>default</td><td>s</td><td>low</td><td></td>"
                + @"<td>[\d: -]{19}</td><td>0:\d\d:\d\d</td><td>[\d: -]{19}</td>"
                + """<td><a href="/logs/default/s/low.log">Log</a></td>"""
                + """<td><a href="/items/default/s/low.jl">Items</a></td></tr>""",
            await Http.GetStringAsync("jobs")
        );
        Assert.Contains("spiderhost_items{project=\"default\",spider=\"s\"} 6\n", await Http.GetStringAsync("metrics"));
        await Get("health");
        await ListingsAreAsScrapydWebReadsThem();
        await LinksFollowAProxysPrefix();
    }

    [Fact]
    public async Task A_bad_call_is_a_200_with_its_reason()
    {
        Write("spiders/broken.json", "{");
        await Serve();
        await Schedule("taken", "/slow");
        foreach (
            var (form, message) in new[]
            {
                ("spider=s", "'project' parameter is required"),
                ("project=no&spider=s", "project 'no' not found"),
                ("project=default&spider=x", "spider 'x' not found"),
                ("project=default&spider=s&_version=9", "version '9' not found"),
                ("project=default&spider=broken", "broken.json, line 1"),
                ("project=default&spider=s&priority=high", "priority is invalid"),
                ("project=default&spider=s&setting=X", "setting is invalid"),
                ("project=default&spider=s&setting=DOWNLOAD_DELAY=soon", "Give a number"),
                ("project=default&spider=s&jobid=taken", "has not finished"),
            }
        )
        {
            Assert.Contains(message, await Refusal("schedule", form));
        }
        Assert.Equal("'job' parameter is required", (string)(await Get("status.json"))["message"]);
        Assert.Equal("project 'no' not found", (string)(await Get("listjobs.json?project=no"))["message"]);
        Assert.Equal(405, (int)(await Http.GetAsync("schedule.json")).StatusCode);
        foreach (var (call, methods) in new[] { ("schedule", "OPTIONS POST"), ("listjobs", "OPTIONS GET HEAD") })
        {
            var reply = await Http.SendAsync(new(HttpMethod.Options, $"{call}.json"));
            Assert.Equal((204, methods), ((int)reply.StatusCode, string.Join(' ', reply.Content.Headers.Allow)));
        }

        await Wait.Until(() => Site.Count("/held") > 0);
        await Post("cancel", "project=default&job=taken&signal=KILL");
        var killed = await Reaches("taken", "finished");
        Assert.Equal("cancelled", (string)killed["outcome"]);
        Assert.Contains("was killed", await LogOf(killed));
    }

    [Fact]
    public async Task New_spiders_show_up_and_versions_are_uploaded_run_and_deleted()
    {
        await Serve(hasLogin: true);
        Assert.Equal("""["s"]""", (await Get("listspiders.json?project=default"))["spiders"].ToJsonString());
        Write("spiders/uk/new.json", Titles);
        await Schedule("nested", spider: "uk/new");
        Assert.Equal(["/1", "/2"], await ItemsOf(await Reaches("nested", "finished")));
        Assert.Equal(["nested.log"], await Listing("logs/default/uk/new/"));

        Assert.Equal(
            2,
            (int)(await Upload("p", "r10", Zip(("spiders/a.json", Titles), ("spiders/b.json", Titles))))["spiders"]
        );
        await Upload("p", "r9-feature/x", Zip(("./old.json", Titles)));
        Assert.Contains(
            "bad.csx(1,",
            (string)(await Upload("p", "r11", Zip(("a.json", Titles), ("bad.csx", "class {"))))["message"]
        );
        Assert.Contains("not a ZIP", (string)(await Upload("p", "r11", [1, 2]))["message"]);
        Assert.Equal("""["default","p"]""", (await Get("listprojects.json"))["projects"].ToJsonString());
        Assert.Equal(
            """["r9-feature_x","r10"]""",
            (await Get("listversions.json?project=p"))["versions"].ToJsonString()
        );
        Assert.Equal("""["a","b"]""", (await Get("listspiders.json?project=p"))["spiders"].ToJsonString());

        await Read(
            Http.PostAsync($"schedule.json?project=p&spider=old&_version=r9-feature/x&jobid=j&url={Site.Url()}", null)
        );
        Assert.Equal(["/1", "/2"], await ItemsOf(await Reaches("j", "finished")));
        Assert.Null(await Refusal("delversion", "project=p&version=r10"));
        Assert.Equal("""["old"]""", (await Get("listspiders.json?project=p"))["spiders"].ToJsonString());
        Assert.Null(await Refusal("delproject", "project=p"));
        Assert.Equal("project 'p' not found", await Refusal("delproject", "project=p"));
        Assert.Contains("spiders folder", await Refusal("delproject", "project=default"));
    }

    private static IEnumerable<string> Ids(JsonNode jobs) => jobs.AsArray().Select(job => (string)job["id"]);

    // A row as ScrapydWeb needs it: four cells, each indented on its own line, and a link in the first.
    [GeneratedRegex("""<tr class="(?:odd|even)">\n +<td><a href="([^"]+)">.+</a></td>\n(?: +<td>.*</td>\n){3}</tr>""")]
    private static partial Regex ListingRow();

    private async Task<string[]> Listing(string path)
    {
        var page = await Http.GetStringAsync(path);
        Assert.Contains($"Directory listing for /{path}", page);
        return [.. ListingRow().Matches(page).Select(row => row.Groups[1].Value)];
    }

    private async Task ListingsAreAsScrapydWebReadsThem()
    {
        Assert.Equal(["default/"], await Listing("logs/"));
        Assert.Equal(["s/"], await Listing("items/default"));
        Assert.Equal(["first.log", "high%3A1.log", "low.log"], await Listing("logs/default/s/"));
        Assert.Equal(["first.jl", "high%3A1.jl", "low.jl"], await Listing("items/default/s/"));
        Assert.Contains("2 items", await Http.GetStringAsync("logs/default/s/high%3A1.log"));
        Assert.Equal(404, (int)(await Http.GetAsync("logs/default/other/")).StatusCode);
    }

    private async Task LinksFollowAProxysPrefix()
    {
        foreach (var (header, prefix) in new[] { ("/crawls/", "/crawls"), ("//other.example", ""), ("/\"><b>", "") })
        {
            Http.DefaultRequestHeaders.Remove("X-Forwarded-Prefix");
            Http.DefaultRequestHeaders.Add("X-Forwarded-Prefix", header);
            Assert.Contains($"href=\"{prefix}/logs/default/s/low.log\"", await Http.GetStringAsync("jobs"));
            Assert.Contains($"src=\"{(prefix == "" ? "." : prefix)}/dashboard/app.js\"", await Http.GetStringAsync(""));
        }
    }
}
