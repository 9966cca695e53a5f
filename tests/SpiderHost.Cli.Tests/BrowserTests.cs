using System.Text.RegularExpressions;

namespace SpiderHost.Cli.Tests;

public partial class BrowserTests : UserFolder
{
    public BrowserTests() => Needs.Program("chromium", "chromium");

    [Fact]
    public async Task The_shop_example_reads_a_script_drawn_listing_with_one_setting()
    {
        CopyExample("shop.csx");
        Assert.Contains("try -s Render=auto", (await Run("run shop --demo -a url=/app/late")).Errors);
        Assert.Equal(
            (await Run("run shop --demo")).Lines.Order(),
            (await Run("run shop --demo -a url=/app/late -s Render=always")).Lines.Order()
        );
    }

    [Fact]
    public async Task A_JSON_spider_has_steps_and_fetch_takes_render()
    {
        Write(
            "spiders/s.json",
            """
            { "startUrl": "{url}", "render": "auto",
              "startRequest": { "steps": [{ "clickUntilGone": "#more" }, { "screenshot": "{hash}.png" }] },
              "lines": "article", "onLine": { "title": "h3" } }
            """
        );
        Assert.Equal(30, (await Run("run s --demo -a url=/app/more")).Lines.Length);
        Assert.Single(Directory.GetFiles(Root, "*.png"));

        Site.On("/", "<body><script>document.write(6 * 7)</script>");
        Assert.Contains("</script>42", (await Run($"fetch {Site.Url()} --render")).Output);
    }

    [Theory]
    [InlineData("\"render\": true")]
    [InlineData("\"render\": false, \"startRequest\": { \"render\": true }")]
    public async Task In_JSON_render_may_be_true_or_false(string members)
    {
        Site.On("/", "<body><script>document.write('<p>drawn')</script>");
        Write("spiders/s.json", $$"""{ "startUrl": "{url}", {{members}}, "onDetailPage": { "p": "p" } }""");
        Assert.Equal(["drawn"], Values((await Run($"run s -a url={Site.Url()}")).Lines, "p"));
    }

    [Theory]
    [InlineData("always")]
    [InlineData("auto")]
    public async Task A_sheet_waits_for_each_of_its_fields(string mode)
    {
        static string Late(string html, int delay) =>
            $"<script>setTimeout(() => document.body.insertAdjacentHTML('beforeend', '{html}'), {delay})</script>";
        Site.On("/", $"<body>{Late("<a href=/1>x</a>", 100)}")
            .On("/1", $"<body>{Late("<h1>Lamp</h1>", 0)}{Late("<p>5</p>", 1500)}");
        Write(
            "spiders/s.xsl",
            """
            <xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:template match="/">
              <links depth="1"><xsl:value-of select="//a/@href"/></links>
              <title depth="2"><xsl:value-of select="//h1"/></title>
              <xsl:element name="price"><xsl:attribute name="depth">2</xsl:attribute>
                <xsl:value-of select="//p"/></xsl:element>
            </xsl:template></xsl:stylesheet>
            """
        );
        Assert.Equal(
            ["""{"title":"Lamp","price":"5"}"""],
            (await Run($"run s -a url={Site.Url()} -s Render={mode}")).Lines
        );
    }

    [Theory]
    [InlineData("KILL")]
    [InlineData("STOP")]
    public async Task A_browser_that_is_killed_or_frozen_mid_crawl_costs_no_page(string signal)
    {
        var (run, browser, go) = await StartHeldCrawl();
        await Shell($"kill -s {signal} {browser}");
        go.SetResult();
        Assert.Equal(Enumerable.Range(0, 8).Select(n => $"/{n}"), Values((await run.Exit()).Lines, "p").Order());
        Assert.Contains("started again", run.Errors);
    }

    [Fact]
    public async Task The_browser_does_not_outlive_a_host_that_is_killed()
    {
        var (run, browser, _) = await StartHeldCrawl();
        await run.Signal("KILL");
        await Wait.Until(() => !ChildProcess.IsAlive(browser));
    }

    [GeneratedRegex(@"as process (\d+)")]
    private static partial Regex BrowserId();

    /// <summary>A crawl of eight pages, of which one is waiting in its tab for data.</summary>
    private async Task<(ChildProcess Run, int Browser, TaskCompletionSource Go)> StartHeldCrawl()
    {
        var go = new TaskCompletionSource();
        Site.On("/", string.Concat(Enumerable.Range(0, 8).Select(n => $"<a href=/{n}>{n}</a>")))
            .On("/held", async _ => await go.Task.ContinueWith(_ => Reply.Json("{}"), TaskScheduler.Default))
            .On("*", visit =>
                $"<body><script>fetch('{(visit.Path == "/3" ? "/held" : "/")}').then(() => document.body.innerHTML = "
                + $"`<p>${{location.pathname}}`)</script>"
            );
        Write(
            "spiders/s.json",
            """{ "startUrl": "{url}", "render": "always", "detailUrl": "a", "onDetailPage": { "p": "p" } }"""
        );
        var run = Start(
            $"run s -a url={Site.Url()} -s LogLevel=Debug -s BrowserTimeout=5 -s RenderWait=120 -s "
                + "BrowserTabs=2 -s RetryTimes=0"
        );
        await Wait.Until(() => Site.Count("/held") > 0 && BrowserId().IsMatch(run.Errors));
        return (run, int.Parse(BrowserId().Match(run.Errors).Groups[1].Value, null), go);
    }
}
