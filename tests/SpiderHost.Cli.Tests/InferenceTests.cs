using System.Text.Json;

namespace SpiderHost.Cli.Tests;

public class InferenceTests : UserFolder
{
    private const string Hostile = "a \"quote\" \\ {url} */ \u2028 \u0085 Environment.Exit(7); //";

    [Theory]
    [InlineData("csx")]
    [InlineData("json")]
    public async Task The_written_spider_gives_every_item_of_the_benchmark_shop(string format)
    {
        await Python("import runpy, sys; runpy.run_path(sys.argv[1])['main']('site', 50)", Needs.Bench("make_shop.py"));
        Site.On("*", visit => Read($"site{visit.Path}"));

        var written = await Run($"new shop {Site.Url("/shop/page-1.html")} --format {format}");

        Assert.Contains(
            "Found 20 lines a page, a detail page for each, and a next link. Read 5 pages.",
            written.Output
        );
        Assert.Equal(5, Site.Targets.Count);
        var (items, expected) = ((await Run("run shop")).Lines, Lines("site/expected.jsonl"));
        IEnumerable<string> Rows(IEnumerable<string> lines) =>
            lines
                .Select(line =>
                    string.Join(
                        '|',
                        ((string[])["sku", "title", "price", "stock", "description"]).Select(name =>
                            JsonElement.Parse(line).GetProperty(name)
                        )
                    )
                )
                .Order();
        Assert.Equal(Rows(expected), Rows(items));
    }

    [Theory]
    [InlineData("csx")]
    [InlineData("json")]
    public async Task Neither_text_of_a_page_nor_a_secret_gets_into_the_code(string format)
    {
        const string Label = "Size \"big\" \\ // x";
        Site.On(
            "/",
            string.Concat(
                Enumerable
                    .Range(1, 4)
                    .Select(n =>
                        $"<div class=card><h3>{Hostile} {n}</h3><p><b>{Label}:</b> {n}</p><p>"
                        + $"<b>{{secret:PATH}}:</b> x{n}</p><a href=/{n}.pdf?token=hunter22>Get</a></div>"
                    )
            )
        );
        var url = Site.Url("/?token=hunter22");

        var written = await Run($"new odd {url} --format {format}");

        Assert.Contains("not written into the spider", written.Errors);
        Assert.DoesNotContain("hunter22", Read($"spiders/odd.{format}") + written.Errors);
        Assert.Equal(["1", "2", "3", "4"], Values((await Run($"run odd -a url={url}")).Lines, "size_big_x"));
    }

    [Fact]
    public async Task A_page_that_cannot_be_read_gives_a_template_unless_fields_were_named()
    {
        Assert.Matches("HTTP 404[^$]*template", (await Run($"new gone {Site.Url()}")).Errors);
        Assert.Contains("Lines = \"article\"", Read("spiders/gone.csx"));

        Assert.Contains("Nothing was written", (await Run("new wanted --demo --example size=XXL", exitCode: 1)).Errors);
        Assert.False(File.Exists($"{Root}/spiders/wanted.csx"));
        Assert.Contains("a name and a value", (await Run("new wanted --demo --example size", exitCode: 2)).Errors);
    }

    [Fact]
    public async Task Auto_crawls_with_no_file_and_can_be_resumed()
    {
        var first = await Run("run auto --demo -s CLOSESPIDER_PAGECOUNT=12 -O shop.jsonl");
        await Run("resume -s CLOSESPIDER_PAGECOUNT=0");

        Assert.DoesNotContain("Never matched", first.Errors);
        Assert.Equal(Enumerable.Range(1, 30).Select(n => $"P{n:000}"), Values(Lines("shop.jsonl"), "sku").Order());
    }

    [Fact]
    public async Task Suggest_reads_a_saved_page_with_no_request_and_its_site_is_a_spider()
    {
        var page = string.Concat(
            Enumerable.Range(1, 3).Select(n => $"<article><h2><a href=b{n}>Book {n}</a></h2><p>£{n}.50</p></article>")
        );
        Write("saved.html", page + "<a href=?page=2>Next</a>");

        var found = JsonElement.Parse((await Run($"suggest saved.html --base {Site.Url()} --json")).Output);

        Assert.Empty(Site.Visits);
        var line = found.GetProperty("lines")[0];
        Assert.Equal(
            (Site.Url("/b1"), 1.5m, "£1.50"),
            (
                line.GetProperty("url").GetString(),
                line.GetProperty("fields").GetProperty("price").GetDecimal(),
                line.GetProperty("texts").GetProperty("price").GetString()
            )
        );
        Assert.Equal(Site.Url("/?page=2"), found.GetProperty("next")[0].GetString());
        Site.On("/", page).On("*", "<h1>A book</h1>");
        Write("spiders/books.json", found.GetProperty("site").ToString());
        Assert.Equal(["1.50", "2.50", "3.50"], Values((await Run("run books")).Lines, "price").Order());
        Assert.Contains("no file missing.html", (await Run("suggest missing.html", exitCode: 2)).Errors);
    }

    [Fact]
    public async Task A_listing_that_only_a_script_shows_is_read_in_the_browser()
    {
        Needs.Program("chromium", "chromium");

        var written = await Run("new late /app/late --demo");

        Assert.Contains(
            "10 lines a page, a detail page for each, and a next link. It needs the browser.",
            written.Output
        );
        Assert.Contains("RenderMode.Always", Read("spiders/late.csx"));
    }
}
