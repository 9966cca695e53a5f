using System.Text;
using System.Text.Json;

namespace SpiderHost.Cli.Tests;

public class RepairTests : UserFolder
{
    private const string Script = """
        class Shop : MasterSpider
        {
            protected override Site Site => new()
            {
                StartUrl = Arg("url"),
                Lines = "li.item", // "li.item" until the redesign
                OnLine = { ["title"] = "a", ["price"] = Field.Of(@"p.price").AsNumber() /* é */ },
                DetailUrl = "a",
                OnDetailPage = { ["stock"] = Field.Label("Stock"), ["about"] = "#about", ["code"] = "b." + "code" },
                NextUrl = "a.next",
            };
        }
        """;

    private const string Json = """
        // A comment with "li.item" in it, and an é.
        {
          "startUrl": "{url}",
          "lines": "li.item",
          "onLine": { "title": "a", "price": { "query": "p.price", "number": true } },
          "detailUrl": "a",
          "onDetailPage": { "stock": { "label": "Stock" }, "label": "#about" },
          "nextUrl": "a.next",
        }
        """;

    private static readonly string[] Names =
    [
        "Oak lamp",
        "Copper kettle",
        "Linen stool",
        "Slate tray",
        "Tin clock",
        "Glass jug",
    ];

    private bool _isRedesigned;

    public RepairTests()
    {
        Site.On("/", visit =>
            ((Reply)Listing(visit.Target.Contains("page=2") ? 1 : 0)).With("Set-Cookie: id=session-0123456789")
        );
        Site.On("*", visit =>
            visit.Path.StartsWith(DetailFolder, StringComparison.Ordinal)
                ? Detail(visit.Path[^1] - '0')
                : Reply.Status(404)
        );
    }

    private string DetailFolder => _isRedesigned ? "/products/" : "/item/";

    [Fact]
    public async Task Only_the_literals_of_a_script_change_and_a_computed_query_is_printed()
    {
        var original = Encoding
            .UTF8.GetPreamble()
            .Concat(Encoding.UTF8.GetBytes(Script.ReplaceLineEndings("\r\n")))
            .ToArray();
        Write("spiders/shop.csx", original);
        await Run($"run shop -a url={Site.Url()}");
        _isRedesigned = true;

        var proposed = await Run("repair shop", exitCode: 1);
        Assert.Matches(
            @"price +p\.price  ->  span\[itemprop=price\]\n +gives the same value as on [\d-]+ for 6 of 6 lines",
            proposed.Output
        );
        Assert.Contains("Apply with: spiderhost repair shop --apply", proposed.Output);
        Assert.Equal(original, File.ReadAllBytes(this["spiders/shop.csx"]));

        var applied = await Run("repair shop --apply", exitCode: 1);
        Assert.Matches(@"b\.code  ->  \S+\n.*\n.*\n +change it by hand, because the query is computed", applied.Output);
        var expected = Encoding
            .UTF8.GetString(original)
            .Replace("Lines = \"li.item\"", "Lines = \"div.tile\"")
            .Replace("@\"p.price\"", "\"span[itemprop=price]\"")
            .Replace("\"Stock\"", "\"Units in stock\"")
            .Replace("#about", "p.summary")
            .Replace("a.next", "a[rel=next]");
        Assert.Equal(expected, Encoding.UTF8.GetString(File.ReadAllBytes(this["spiders/shop.csx"])));
        Assert.Equal(original, File.ReadAllBytes(this["spiders/shop.csx.bak"]));
    }

    [Theory]
    [InlineData("evidence")]
    [InlineData("check")]
    [InlineData("items")]
    public async Task A_JSON_spider_gives_its_items_again_after_a_repair_from(string baseline)
    {
        Write("spiders/shop.json", Json);
        var before = await Run($"run shop -a url={Site.Url()}");
        if (baseline == "check")
            await Run($"check shop --record -a url={Site.Url()}");
        if (baseline != "evidence")
            Directory.Delete(this[baseline == "check" ? ".spiderhost" : ".spiderhost/history"], recursive: true);
        _isRedesigned = true;

        var report = JsonElement.Parse((await Run("repair shop --apply --json")).Output);

        Assert.Equal(
            ["Lines", "price", "stock", "label", "NextUrl"],
            report
                .GetProperty("queries")
                .EnumerateArray()
                .Where(query => $"{query.GetProperty("status")}" == "applied")
                .Select(query => $"{query.GetProperty("name")}")
                .OrderBy(name => name == "NextUrl")
        );
        Assert.StartsWith(Json.Split('\n')[0], Read("spiders/shop.json"));
        Assert.Equal(before.Lines.Order(), (await Run($"run shop -a url={Site.Url()}")).Lines.Order());
    }

    [Fact]
    public async Task Nothing_is_proposed_for_an_unchanged_site_a_block_page_or_a_login_page()
    {
        Write("spiders/shop.json", Json);
        Assert.Contains("no pages kept by a trusted job", (await Run("repair shop", exitCode: 2)).Errors);
        await Run($"run shop -a url={Site.Url()}");

        Assert.StartsWith("No query is broken on 7 pages", (await Run("repair shop --apply")).Output);
        Site.On("*", "<h1>Are you a robot?</h1><p class=summary>A well-made page for everyday use.</p>");
        Assert.Contains("is a block page", (await Run("repair shop --apply", exitCode: 1)).Output);
        Site.On("/", "<h1>Sign in</h1><form><input name=user><input type=password></form>");
        Assert.Contains("is a login page", (await Run("repair shop --apply", exitCode: 1)).Output);
        Assert.Equal(Json, Read("spiders/shop.json"));
    }

    [Fact]
    public async Task The_queries_of_a_callback_are_printed_and_no_secret_is_kept()
    {
        Variables["SHOP_KEY"] = "key-4f9a1c77";
        Write(
            "spiders/plain.csx",
            """
            class Plain : Spider
            {
                protected override IEnumerable<string> StartUrls => [Arg("url") + "?key=" + Secret("SHOP_KEY")];

                protected override async IAsyncEnumerable<object> Parse(Response response)
                {
                    foreach (var line in response.Css("li.item"))
                        yield return new { title = line.Css("a").Text(), price = line.Css("p.price::text").Get() };
                }
            }
            """
        );
        await Run($"run plain -a url={Site.Url()}");
        _isRedesigned = true;

        var output = (await Run("repair plain --apply", exitCode: 1)).Output;

        Assert.Contains("li.item  ->  div.tile", output);
        Assert.Contains("p.price::text  ->  span[itemprop=price]::text", output);
        Assert.Equal("/?key=key-4f9a1c77", Site.Targets[^1]);
        var stored = JsonElement
            .Parse(File.ReadAllText(Directory.GetFiles(this[".spiderhost/history/plain"], "*.evidence").Single()))
            .GetProperty("pages")[0];
        using var response = new StreamReader(
            new System.IO.Compression.BrotliStream(
                new MemoryStream(stored.GetProperty("response").GetBytesFromBase64()[1..]),
                System.IO.Compression.CompressionMode.Decompress
            )
        );
        var kept = response.ReadToEnd() + Encoding.UTF8.GetString(stored.GetProperty("request").GetBytesFromBase64());
        Assert.Contains("Oak lamp", kept);
        Assert.DoesNotMatch("4f9a1c77|session-0123", kept);
    }

    private string Listing(int page)
    {
        var lines = Enumerable
            .Range(3 * page, 3)
            .Select(n =>
                _isRedesigned
                    ? $"<div class=tile><a href=/products/{n}>{Names[n]}</a>"
                        + $"<small>Delivery £2.50</small><span itemprop=price>£{11 + n}.99</span></div>"
                    : $"<li class=item><a href=/item/{n}>{Names[n]}</a><p class=price>£{11 + n}.99</p></li>"
            );
        var next = page > 0 ? "" : $"<a {(_isRedesigned ? "rel=next" : "class=next")} href='?page=2'>Next</a>";
        return $"<meta name=session content=session-0123456789><h1>Shop</h1>"
            + $"<main>{string.Concat(lines)}</main><nav>{next}</nav>";
    }

    private string Detail(int n) =>
        _isRedesigned
            ? $"<h1>{Names[n]}</h1><p class=summary>A well-made {Names[n]}.</p>"
                + $"<dl><dt>Warranty<dd>2<dt>Units in stock<dd>{n * 7}</dl><i class=sku>AB-10{n}</i>"
            : $"<h1>{Names[n]}</h1><div id=about>A well-made {Names[n]}.</div>"
                + $"<table><tr><th>Stock<td>{n * 7}</table><b class=code>AB-10{n}</b>";
}
