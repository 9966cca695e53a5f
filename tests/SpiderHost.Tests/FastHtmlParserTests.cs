using System.Globalization;
using System.Text;
using AngleSharp.Html.Parser;
using SpiderHost.Hosting;

namespace SpiderHost.Tests;

/// <summary>Holds the fast parser to AngleSharp's tree and HTML, node for node.</summary>
public class FastHtmlParserTests
{
    // For a long fuzz, FUZZ_FACTOR multiplies the number of generated pages.
    private static readonly int Factor = int.Parse(
        Environment.GetEnvironmentVariable("FUZZ_FACTOR") ?? "1",
        CultureInfo.InvariantCulture
    );

    [Theory]
    [InlineData("/usr/share/doc/python3/html", "python3-doc", 500)]
    [InlineData("/usr/share/doc/postgresql-doc-15/html", "postgresql-doc-15", 1100)]
    public void Every_page_of_a_manual_has_the_same_nodes(string folder, string package, int minPages)
    {
        Needs.Path($"{folder}/index.html", $"Debian's {package}");
        var files = Directory.GetFiles(folder, "*.html", SearchOption.AllDirectories);
        Assert.InRange(files.Length, minPages, int.MaxValue);

        var fast = files.AsParallel().Count(file => TreeComparison.IsFastAndSame(File.ReadAllBytes(file)));

        Assert.InRange(fast, files.Length * 99 / 100, files.Length);
    }

    [Fact]
    public void Every_real_page_has_the_same_nodes_and_nearly_all_take_the_fast_path()
    {
        var pages = RealPages.Read();

        var fast = pages
            .AsParallel()
            .Count(body =>
            {
                var page = Pages.Of(body, "text/html");
                TreeComparison.Compare(page.Tree, new HtmlParser().ParseDocument(page.Text));
                return page.Tree.ScannedHtml is not null;
            });

        Assert.InRange(fast, pages.Count * 95 / 100, pages.Count);
    }

    [Fact]
    public void Tag_soup_gives_the_same_nodes_or_is_left_to_AngleSharp() =>
        AssertMostAreFastAndAllSame(10_000 * Factor, random => Encoding.UTF8.GetBytes(HtmlSoup.Generate(random)));

    [Fact]
    public void Damaged_real_pages_give_the_same_nodes_or_are_left_to_AngleSharp()
    {
        var pages = RealPages.Read();

        AssertMostAreFastAndAllSame(1000 * Factor, random => HtmlSoup.Mutate(pages[random.Next(pages.Count)], random));
    }

    [Theory]
    [InlineData("<p>x</body><!--a--></html>\n<!--cached-->\n", true)]
    [InlineData("<head></head>\n<script>a</script><p>x<body class=late>", true)]
    [InlineData("<template><tr><td>x</template><svg viewbox=1><a xlink:href=z /></svg>", true)]
    [InlineData("<p><b>x<p>y</b>z", true)]
    [InlineData("<p><b><b><b><b>x<p>y", true)]
    [InlineData("<script><!-- <script></script> --></script>x", true)]
    [InlineData("<p><table><td>a<td>b</div></table></p>", true)]
    [InlineData("<b><p>x</b>y", false)]
    [InlineData("<template><p><b>x<p>y</template>", false)]
    [InlineData("<table><div>stray</div><tr><td>x</table>", false)]
    [InlineData("<p>a\0b", false)]
    public void A_page_that_needs_AngleSharp_is_counted_and_gives_its_nodes_too(string html, bool isFast)
    {
        var stats = new Stats();
        var page = Pages.Html(html);
        page.Diagnostics = new CrawlDiagnostics(stats, Serilog.Core.Logger.None);

        TreeComparison.Compare(page.Tree, new HtmlParser().ParseDocument(html));

        Assert.Equal(isFast ? 0 : 1, stats["html/full_parser_count"]);
    }

    [Fact]
    public void A_small_page_cannot_ask_for_millions_of_elements()
    {
        var page = Pages.Html(string.Concat(Enumerable.Range(0, 4000).Select(number => $"<p><b id={number}>x</p>")));
        var before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Throws<Trees.PageTooComplexException>(() => page.Css("p"));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100 << 20);
    }

    [Fact]
    public void A_match_keeps_its_value_while_other_pages_are_parsed()
    {
        var page = Pages.Html("<p class=a>kept</p>");
        var match = page.Css("p")[0];
        page.Unload();

        Pages.Html("<ul id=b><li>other</ul>").Css("li");

        Assert.Equal("<p class=\"a\">kept</p>", match.Get());
    }

    private static void AssertMostAreFastAndAllSame(int count, Func<Random, byte[]> generate)
    {
        var (random, fast) = (new Random(20_261_224), 0);
        for (var done = 0; done < count; done++)
        {
            var html = generate(random);
            if (Record.Exception(() => fast += TreeComparison.IsFastAndSame(html) ? 1 : 0) is { } error)
                throw new InvalidOperationException($"Failed for \"{Encoding.UTF8.GetString(html)}\"", error);
        }

        Assert.InRange(fast, count / 2, count - 1);
    }
}
