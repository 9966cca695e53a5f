using Markdig;
using Markdig.Extensions.EmphasisExtras;

namespace SpiderHost.Tests.Formatting;

/// <summary>Renders the Markdown with Markdig: the text must come back, and no markup that the page lacked.</summary>
public class MarkdownRenderingTests
{
    private static readonly MarkdownPipeline GitHub = new MarkdownPipelineBuilder()
        .UsePipeTables()
        .UseEmphasisExtras(EmphasisExtraOptions.Strikethrough)
        .UseAutoLinks()
        .UseTaskLists()
        .UseFootnotes()
        .Build();

    /// <summary>For each element that may be rendered, those of the page that it may come from.</summary>
    private static readonly Dictionary<string, string> Sources = new()
    {
        ["strong"] = "b, strong",
        ["em"] = "i, em",
        ["del"] = "s, del, strike",
        ["code"] = "code, kbd, samp, tt, pre, xmp",
        ["pre"] = "pre, xmp",
        ["ul"] = "ul, menu",
        ["br"] = "br, textarea, [style*=white-space]",
        ["th"] = "table",
        ["td"] = "table",
        ["thead"] = "table",
    };

    private static readonly string[] Signs =
    [
        .. @"a b 1 é 字 😀 * ** _ __ ` ``` ~ ~~ [ ] ( ) ![ ! # - + = --- 1. 2) | \ : "" . $ { [x](y) [^1] [x]:".Split(
            ' '
        ),
        .. "&lt; &gt; &lt;script&gt; &amp; &amp;copy; &amp;#35; &nbsp; http://a.bc www.a.bc mailto:a@b.cd".Split(' '),
        " ",
        " ",
        "    ",
        "\n",
    ];

    private static readonly string[] Tags =
    [
        .. "b i s code p h2 ul ol li blockquote pre table tr td th a"
            .Split(' ')
            .SelectMany(name => new[] { $"<{name}>", $"</{name}>" }),
        "<br>",
        "<hr>",
        "<ol start=3><li>",
        "<ul><li>",
        "<table><tr><th>a<td>",
        "<a href='/a_(b)|`c &amp;copy;'>",
        "<a href='mailto:a b<c>\\'>",
        "<a href='javascript:alert(1)'>",
        "<img src=a.png alt='*]|`<b>'>",
    ];

    [Fact]
    public void Text_never_becomes_markup() => Texts.ForAll([.. Signs, "<br>", "<p>"], AssertRendersAsThePage);

    [Fact]
    public void Any_mix_of_tags_and_signs_comes_back() =>
        Texts.ForAll([.. Signs, .. Tags, .. Tags], AssertRendersAsThePage);

    [Fact]
    public void Any_mix_of_emphasis_comes_back() =>
        Texts.ForAll(
            [.. Tags[..8], "<a href=a>", "</a>", "a", "a", " ", ".", "*", "£", "<br>"],
            AssertRendersAsThePage
        );

    [Fact]
    public void Real_pages_come_back() =>
        Assert.All(RealPages.Read(), page => AssertRendersAsThePage(Pages.Of(page, "text/html")));

    private static void AssertRendersAsThePage(string html) => AssertRendersAsThePage(Pages.Html($"<body>{html}"));

    private static void AssertRendersAsThePage(Response page)
    {
        var body = page.Css("body");
        var markdown = body.AsMarkdown() ?? "";
        var rendered = Pages.Html($"<body>{Markdown.ToHtml(markdown, GitHub)}").Css("body");

        Assert.Equal(Characters(body.KeepLineBreaks() ?? ""), Characters(rendered.KeepLineBreaks()));
        var names = rendered.XPath(".//*").Cast<Selectors.NodeSelector>().Select(element => element.Name);
        Assert.All(names.Distinct().Except(["p"]), name =>
            Assert.NotEmpty(body.Css(Sources.GetValueOrDefault(name, name)))
        );
        Assert.All(rendered.Css("a::attr(href), img::attr(src)").GetAll(), url =>
            Assert.Matches("^(?i:https?://|mailto:|tel:|ftp:)", url)
        );
    }

    private static string Characters(string text) =>
        string.Concat(text.Where(character => !char.IsWhiteSpace(character) && !char.IsControl(character)));
}
