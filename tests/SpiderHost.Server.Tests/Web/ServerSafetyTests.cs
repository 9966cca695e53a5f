using System.IO.Compression;
using System.Net.Http.Json;

namespace SpiderHost.Server.Tests.Web;

public class ServerSafetyTests : Served
{
    [Fact]
    public async Task With_no_login_it_stays_on_loopback_and_takes_no_upload()
    {
        Assert.Contains("without a login", (await Run("serve --port 0 --bind 0.0.0.0", exitCode: 2)).Errors);
        await Serve();
        string[] calls =
        [
            "addversion.json",
            "dashboard/api/spiders/draft",
            "dashboard/api/spiders/save",
            "dashboard/api/jobs/1/repair",
        ];
        foreach (var call in calls)
            Assert.Equal((call, 403), (call, (int)(await Http.PostAsync(call, null)).StatusCode));
    }

    [Fact]
    public async Task A_wrong_login_another_sites_page_and_a_foreign_host_are_refused()
    {
        Write("spiderhost.json", """{ "server": { "hosts": ["crawls.example"] } }""");
        Variables["SPIDERHOST_READ_TOKEN"] = "read-token";
        await Serve(hasLogin: true);
        foreach (
            var (header, value, status) in new[]
            {
                ("Authorization", "Basic bWU6d3Jvbmc=", 401),
                ("Authorization", "Basic !", 401),
                ("Authorization", "Bearer other-token", 401),
                ("Authorization", "Bearer read-token", 200),
                ("Origin", "http://evil.example", 403),
                ("Origin", "null", 403),
                ("Origin", "http://127.0.0.1:1", 403),
                ("Referer", "http://evil.example/", 403),
                ("Sec-Fetch-Site", "same-site", 403),
                ("Host", "evil.example", 403),
                ("Host", "crawls.example", 200),
                ("Origin", Http.BaseAddress.GetLeftPart(UriPartial.Authority), 200),
            }
        )
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, "listjobs.json");
            request.Headers.TryAddWithoutValidation(header, value);
            Assert.Equal((value, status), (value, (int)(await Http.SendAsync(request)).StatusCode));
        }
        Http.DefaultRequestHeaders.Authorization = new("Bearer", "read-token");
        Assert.Contains("spiderhost_jobs", await Http.GetStringAsync("metrics"));
        foreach (var call in new[] { "schedule.json", "addversion.json", "addschedule.json", "dashboard/api/jobs" })
            Assert.Equal((call, 403), (call, (int)(await Http.PostAsync(call, null)).StatusCode));
        Assert.DoesNotContain("READ_TOKEN", Server.Errors);

        Http.DefaultRequestHeaders.Authorization = null;
        Assert.Equal(401, (int)(await Http.GetAsync("")).StatusCode);
        await Get("health");
    }

    [Fact]
    public async Task Names_ids_and_ZIP_entries_stay_in_their_folders_and_uploads_are_limited()
    {
        await Serve(hasLogin: true);
        var good = Zip(("a.json", Titles));
        Assert.Contains("invalid", (string)(await Upload("../p", "1", good))["message"]);
        Assert.Contains("invalid", (string)(await Upload("p", "..", good))["message"]);
        foreach (var entry in new[] { "../x.json", "a/../../x.json", @"..\x.json", this["x.json"] })
            Assert.Contains("would leave", (string)(await Upload("p", "1", Zip((entry, Titles))))["message"]);
        Assert.Contains("when unpacked", (string)(await Upload("p", "1", Bomb()))["message"]);
        Assert.Empty(Directory.GetFiles(Root, "x.json", SearchOption.AllDirectories));

        Assert.Contains("larger than 100 MB", (string)(await Upload("p", "1", new byte[101 << 20]))["message"]);
        Assert.Contains("jobid is invalid", await Refusal("schedule", "project=default&spider=s&jobid=../x"));
        Assert.Contains("not found", await Refusal("schedule", "project=default&spider=../spiders/s"));
        Assert.Contains("not found", await Refusal("delproject", "project=.."));
        Assert.Equal(404, (int)(await Http.GetAsync("logs/default/s/..%2f..%2fqueue.log")).StatusCode);
    }

    [Fact]
    public async Task A_caller_sets_no_path_and_reads_no_file_or_secret_of_the_server()
    {
        Write("private.html", "<h1>private</h1>");
        Write("config.json", """{ "title": { "constant": "private" } }""");
        Write("data/open.html", "<h1>open</h1>");
        Write("spiders/out.json", """{ "startUrl": "{url}", "outputs": "{to}.jsonl" }""");
        Write("spiderhost.json", """{ "server": { "dataFolders": ["data"] } }""");
        await Serve(hasLogin: true);
        foreach (
            var setting in new[]
            {
                "BrowserPath",
                "COOKIES_FILE",
                "files_store",
                "HttpCacheDir",
                "Outputs",
                "SavePagesTo",
                "AllowListedFiles",
                "StartQuery",
            }
        )
            Assert.Contains(
                "cannot set paths",
                await Refusal("schedule", $"project=default&spider=s&setting={setting}=1")
            );
        Assert.Contains(
            "server's files",
            await Refusal("schedule", $"project=default&spider=s&url=FILE://{this["private.html"]}")
        );

        var draft = await Http.PostAsJsonAsync(
            "dashboard/api/spiders/draft",
            new { url = $"file://{this["private.html"]}" }
        );
        Assert.Contains("is not an http(s) URL", await draft.Content.ReadAsStringAsync());

        const string Title = """&config={"title":"h1"}""";
        string[] tries =
        [
            $"scraper&page=private.html{Title}",
            $"scraper&page=data/../*.html{Title}",
            $"scraper&page=@private.html{Title}",
            $"scraper&page={Site.Url("/1")}&config=@config.json",
            $$$"""scraper&page={{{Site.Url("/1")}}}&config={"title":{"constant":"{secret:PATH}"}}""",
            $"out&url={Site.Url()}&to=../x",
        ];
        foreach (var (index, call) in tries.Append($"scraper&page=data/open.html{Title}").Index())
            await Post("schedule", $"project=default&jobid={index}&spider={call}");
        for (var index = 0; index < tries.Length; index++)
        {
            var job = await Reaches($"{index}", "finished");
            Assert.Matches("dataFolders|cannot hold a secret|cannot put a path", await LogOf(job));
            Assert.Empty(await ItemsOf(job));
        }
        Assert.Equal(["open"], await ItemsOf(await Reaches($"{tries.Length}", "finished")));
    }

    private static byte[] Bomb()
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        using (var entry = zip.CreateEntry("x.json", CompressionLevel.Fastest).Open())
        {
            var megabyte = new byte[1 << 20];
            for (var count = 0; count <= 500; count++)
                entry.Write(megabyte);
        }
        return bytes.ToArray();
    }
}
