using System.Text.RegularExpressions;

namespace SpiderHost.Cli.Tests;

public class AuthoringTests : UserFolder
{
    private const string Shop = """
        class Shop : MasterSpider
        {
            protected override Site Site => new()
            {
                StartUrl = Arg("url") + "?key=" + Uri.EscapeDataString(Secret("KEY")),
                Lines = "article",
                OnLine = { ["name"] = "a" },
                DetailUrl = "a",
                OnDetailPage = { ["price"] = "i" },
                NextUrl = ".next a",
            };
        }
        """;

    public AuthoringTests()
    {
        Write(".env", "KEY='hush hush$1' # mine");
        Site.On("/", visit => (
                    (Reply)
                        $"""
                            <title>T</title><!-- {visit.Query("key")} sid-1234567 --><article><a href=/a>A</a></article>
                            <article><a href=/b>B</a></article><article><a href=/gone>C</a></article>
                            <p class=next><a href=/2>
                            """
                ).With("Set-Cookie: s=sid-1234567"))
            .On("/2", "")
            .On("/a", "<h1>A</h1><b>1</b><i>5</i>")
            .On("/b", "<h1>B</h1><b>2</b>")
            .On("/gone", Reply.Status(500))
            .On("/old", Reply.Redirect("/a", 301))
            .On("/sitemap.xml", "<urlset><url><loc>/a</loc></url></urlset>");
    }

    [Theory]
    [InlineData("master", "\"heading\":\"A\"")]
    [InlineData("crawl", "/b\"")]
    [InlineData("sitemap", "/a\"")]
    [InlineData("basic", "\"title\":\"T\"")]
    public async Task New_writes_a_script_that_runs(string template, string expected)
    {
        await Run($"new uk/1-site --template {template} {Site.Url()}");
        var run = await Run("run uk/1-site -s RETRY_TIMES=0 -s MAX_FAILED_SHARE=1");
        Assert.Contains(expected, run.Output);
        Assert.DoesNotContain("warning", run.Errors);
        Assert.Contains("exists already", (await Run("new uk/1-site", exitCode: 2)).Errors);
    }

    [Fact]
    public async Task Dev_shows_items_and_fill_rates_then_what_a_save_changed_and_repeats_no_request()
    {
        Write("spiders/shop.csx", Shop);
        var dev = Start($"dev shop -a url={Site.Url()}");
        await dev.Says("Waiting for a save");
        Assert.Contains("Fill rates: name 100%, price 33%", dev.Output);
        Assert.Matches(@"A +\S 5", dev.Output);

        Write("spiders/shop.csx", Shop.Replace("\"i\"", "b"));
        await dev.Says("error CS0103");
        Write("spiders/shop.csx", Shop.Replace("\"i\"", "\"b\""));
        await dev.Says("~ item 2: price: null -> \"2\"");
        await dev.Signal("TERM");
        await dev.Exit(0);
        Assert.Equal(Site.Visits.Count, Site.Visits.DistinctBy(visit => visit.Target).Count());
    }

    [Fact]
    public async Task Check_replays_a_recording_that_holds_no_cookie_or_secret()
    {
        Write("spiders/shop.csx", Shop);
        Assert.Contains("--record", (await Run("check shop", exitCode: 2)).Errors);
        await Run($"check shop --record -a url={Site.Url()}");
        Assert.All(Directory.GetFiles(this["spiders/shop.check"]), file =>
            Assert.DoesNotMatch("hush|sid-1234567", File.ReadAllText(file))
        );

        File.Delete(this[".env"]);
        var visits = Site.Visits.Count;
        Assert.Equal("shop: passed, with 3 items from 5 pages", (await Run("check")).Output);
        Write("spiders/shop.csx", Shop.Replace("\"i\"", "\"u\"").Replace(".next", ".nxt"));
        var output = (await Run("check shop", exitCode: 1)).Output;
        Assert.Contains("~ item 1: price: \"5\" -> null", output);
        Assert.Contains($"no longer requested: {Site.Url("/2")}", output);
        Assert.Equal(visits, Site.Visits.Count);
    }

    [Fact]
    public async Task A_check_counts_relative_dates_from_its_recording_and_pages_by_headers()
    {
        Write(
            "spiders/api.json",
            """
            { "startUrl": "{url}", "lines": "$[*]", "nextUrl": "link:next",
              "onLine": { "at": { "query": "$.at", "date": true }, "of": { "header": "X-Total", "optional": true } } }
            """
        );
        Site.On("/api", Reply.Json("""[{"at": "2 days ago"}]""").With("Link: </api2>; rel=next", "X-Total: 2"))
            .On("/api2", Reply.Json("""[{"at": "2026-01-01"}]"""));
        await Run($"check api --record -a url={Site.Url("/api")}");
        Assert.Equal("api: passed, with 2 items from 2 pages", (await Run("check")).Output);

        var index = Regex.Replace(Read("spiders/api.check/check.json"), "(?<=\"downloadedAt\": \")[^T]*", "2020-05-07");
        Write("spiders/api.check/check.json", index);
        Assert.Contains("-> \"2020-05-05\"", (await Run("check", exitCode: 1)).Output);
    }

    [Theory]
    [InlineData("\"article\"", "\"article[\"", 6)]
    [InlineData("\"i\"", "Field.Of(@\"i[a=\"\"\").AsNumber()", 9)]
    [InlineData("\".next a\"", "\"a:frist\"", 10)]
    public async Task A_bad_query_is_reported_at_its_own_line(string good, string bad, int line)
    {
        Write("spiders/shop.csx", Shop.Replace(good, bad));
        Assert.Contains($"shop.csx:line {line}", (await Run($"run shop -a url={Site.Url()}", exitCode: 2)).Errors);
    }

    [Fact]
    public async Task The_shell_reads_piped_input()
    {
        var shell = Start($"shell {Site.Url()}");
        await shell.Input.WriteAsync(
            """
            var links = response.Css("article a")
            links.Texts()
            nope
            foreach (var link in links.Take(1))
            {
                fetch(link.Attr("href"));
            }
            response.Css("h1").Text()
            response.Css("h2").Text()
            response.Read(Field.Of("i").AsNumber())
            """
        );
        await shell.Exit(1);
        Assert.Equal(["""["A","B","C"]""", "A", "null", "5"], shell.Lines);
        Assert.Contains("error CS0103", shell.Errors);
    }

    [Fact]
    public async Task Fetch_prints_the_body_and_on_request_the_way_there()
    {
        Assert.Equal("<h1>A</h1><b>1</b><i>5</i>", (await Run($"fetch {Site.Url("/old")}")).Output);
        Assert.StartsWith(
            $"301 {Site.Url("/old")}\n200 {Site.Url("/a")}\nContent-Type: text/html",
            (await Run($"fetch {Site.Url("/old")} --headers")).Output
        );
        Assert.Contains("404", (await Run($"fetch {Site.Url("/none")}", exitCode: 1)).Errors);
    }

    [Fact]
    public async Task The_example_plugin_supplies_a_spider_a_middleware_a_pipeline_and_an_output()
    {
        string[] publish =
        [
            "publish",
            $"{Needs.Repository}/src/SpiderHost.ExamplePlugin",
            "--no-build",
            "-c",
            Configuration,
            "-o",
            this["spiders/example"],
            "--disable-build-servers",
        ];
        await Own(new ChildProcess("dotnet", publish, Needs.Repository)).Exit();
        Write("spiders/mine.csx", "class Mine : ExamplePlugin.ProductListSpider { }");
        Assert.Contains("product-list  -a url=... [-a lines=article.product]", (await Run("list")).Lines);

        Site.On("/p", "<article class=product><h3><a>Saw</a></h3><p class=price>£5</article>");
        await Run($"run product-list -a url={Site.Url("/p")} -O a.txt -s Extensions=AddSource");
        await Run($"run mine -a url={Site.Url("/p")} -o a.txt");
        Assert.Equal("title: Saw\nprice: 5\nsource: product-list\n\ntitle: Saw\nprice: 5\n\n", Read("a.txt"));
        Assert.Equal("en-GB", Site.Last("/p")["Accept-Language"]);
    }
}
