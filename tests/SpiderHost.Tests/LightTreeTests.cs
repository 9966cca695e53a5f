using System.Text;
using AngleSharp.Dom;
using SpiderHost.Selectors;
using SpiderHost.Trees;
using SpiderHost.Trees.Building;

namespace SpiderHost.Tests;

/// <summary>Holds the light tree, and the CSS that is matched on it, to the answers of AngleSharp's own DOM.</summary>
public class LightTreeTests
{
    private static readonly string[] Queries =
    [
        "title",
        "a[href$='.html']",
        "div.section > h2, section > h2",
        "#docContent p code.literal",
        "link[rel=STYLESHEET]",
        "dl.py dt[id^=a]",
        "a[href*='#'].reference",
    ];

    [Theory]
    [InlineData("/usr/share/doc/python3/html", "python3-doc", 500)]
    [InlineData("/usr/share/doc/postgresql-doc-15/html", "postgresql-doc-15", 1100)]
    public void Every_page_of_a_manual_has_the_same_nodes_and_matches(string folder, string package, int minPages)
    {
        Needs.Path($"{folder}/index.html", $"Debian's {package}");
        var files = Directory.GetFiles(folder, "*.html", SearchOption.AllDirectories);
        Assert.InRange(files.Length, minPages, int.MaxValue);
        var light = files.AsParallel().Count(file => IsLightAndSame(File.ReadAllText(file), Queries));
        Assert.InRange(light, files.Length * 95 / 100, files.Length);
    }

    [Fact]
    public void Tag_soup_gives_the_same_nodes_or_is_left_to_the_DOM()
    {
        var tags = (
            "html head body title p div b i a nobr font li ul dd h1 table tbody tr td caption colgroup col "
            + "select option optgroup "
            + "form input textarea pre button template svg math mi foreignObject desc script style "
            + "noscript br img image meta "
            + "frameset frame iframe object ruby rt plaintext isindex selectedcontent x-y a:b"
        ).Split(' ');
        string[] others =
        [
            "x",
            " ",
            "\n",
            "&amp;",
            "\0",
            "<!--c-->",
            "<!DOCTYPE html>",
            "<?p?>",
            "<![CDATA[d]]>",
            "<b class=k>",
            "<b class=k id=1>",
            "<body a=1>",
            "<html b=2 B=3>",
            "<input type=hidden>",
            "<template shadowrootmode=open>",
            "<path/>",
            "<script/>",
            "<svg viewbox=1 xlink:href=2 xml:lang=3 xmlns:xlink=4>",
            "<use href=1 xlink:href=2>",
            "<annotation-xml encoding=text/html>",
        ];
        var light = 0;
        Texts.ForAll(
            [.. tags.SelectMany(tag => new[] { $"<{tag}>", $"</{tag}>" }), .. others, .. others[..6], .. others[..6]],
            html => Interlocked.Add(ref light, IsLightAndSame(html, []) ? 1 : 0),
            count: 20_000
        );
        Assert.InRange(light, 10_000, 19_999);
    }

    [Theory]
    [InlineData("<p>x</body><!--a--></html>\n<!--cached-->\n", true)]
    [InlineData("<p>x<body class=late><template><p>y</p></template><svg><a xlink:href=z /></svg>", true)]
    [InlineData("<p><b>x<p>y</b>z", true)]
    [InlineData("<template><table><tr><td>x</table></template>y", true)]
    [InlineData("<table><tr><td><template><tr><td>x</template>y", true)]
    [InlineData("<b><p>x</b>y", false)]
    [InlineData("<table><div>stray</div><tr><td>x</table>", false)]
    [InlineData("<template><tbody><col></template>y", false)]
    public void Only_a_page_that_must_be_rearranged_needs_the_DOM(string html, bool isLight) =>
        Assert.Equal(isLight, IsLightAndSame(html, []));

    [Fact]
    public void Attribute_tests_match_what_AngleSharp_matches() =>
        Texts.ForAll(
            [
                ".a",
                ".B",
                ".a-b",
                "#x",
                "#X",
                "[rel]",
                "[rel=NEXT]",
                "[title=T]",
                "[title='t' i]",
                "[class*=a]",
                "[class^='B ']",
                "[class$=b]",
                "[class~=a]",
                "[title='']",
                ":first-child",
                ".\\61",
            ],
            compound =>
                IsLightAndSame(
                    "<p class='B a' id=x rel=next title=t></p><p class='a-b\tb' id=X title=''></p><a class=' a '>",
                    [$"*{compound}"]
                ),
            count: 1000
        );

    [Fact]
    public void A_crawl_whose_pages_keep_needing_the_DOM_goes_straight_to_it()
    {
        var (plain, demanding) = (new TreeChoice(), new TreeChoice());
        for (var page = 0; page < 100; page++)
            _ = (plain.Parse("<p>"), demanding.Parse("<p>").Dom);
        Assert.IsType<LightTree>(plain.Parse("<p>"));
        Assert.IsType<DomTree>(demanding.Parse("<p>"));
    }

    private static bool IsLightAndSame(string html, string[] queries)
    {
        if (LightTreeParser.TryParse(html, () => { }) is not { } light)
            return false;
        var dom = HtmlTreeParser.Parse(html);
        Assert.Equal(Describe(dom), Describe(light));
        var root = new NodeSelector(Pages.Html(""), light, 0);
        foreach (var query in queries)
            Assert.Equal<INode>(
                dom.Document.QuerySelectorAll(query),
                root.Css(query).Select(match => dom.Node(match.Node)),
                ReferenceEqualityComparer.Instance
            );
        return true;
    }

    private static string Describe(PageTree tree)
    {
        var text = new StringBuilder();
        for (var node = 1; node < tree.End(0); node++)
        {
            text.Append(
                null,
                $"\n{tree.Kind(node)} {tree.Parent(node)} {tree.PreviousSibling(node)} {tree.End(node)} "
                    + $"{tree.Name(node) ?? tree.Content(node)}"
            );
            for (var attribute = 0; attribute < tree.AttributeCount(node); attribute++)
                text.Append(null, $" {tree.AttributeName(node, attribute)}={tree.AttributeValue(node, attribute)}");
        }
        return text.ToString();
    }
}
