namespace SpiderHost.Tests.Formatting;

public class MarkdownTests
{
    [Theory]
    [InlineData("<h2>A <i>b</i></h2><p>c<b> d </b>e<br>f</p><hr>g", "## A *b*\n\nc **d** e  \nf\n\n---\n\ng")]
    [InlineData("<b>a</b><b>b</b> <del>c</del> <b><i>d</i></b>", "**ab** ~~c~~ ***d***")]
    [InlineData("<b><p>a</p><p>b</p></b>", "**a**\n\n**b**")]
    [InlineData("<ol start=9><li>a<li>b<ul><li>c<li>d</ul></ol>", "9. a\n10. b\n    - c\n    - d")]
    [InlineData("<ul><li>a</li><ol><li>b</ol><li>c</ul>", "- a\n  1. b\n- c")]
    [InlineData("<ol><li>a</ol><ol><li>b</ol>", "1. a\n\n1) b")]
    [InlineData("<ul><li><input type=checkbox checked>a<li><input type=checkbox> b</ul>", "- [x] a\n- [ ] b")]
    [InlineData("<blockquote><p>a<p>b<blockquote>c</blockquote></blockquote>", "> a\n>\n> b\n>\n> > c")]
    [InlineData("<pre><code class=language-c#>a *b*\n  ```</code></pre>", "````c#\na *b*\n  ```\n````")]
    [InlineData("<ul><li>a<pre>b\n c</pre></ul>", "- a\n\n  ```\n  b\n   c\n  ```")]
    [InlineData("<code>a * b</code> <code>`</code>", "`a * b` `` ` ``")]
    [InlineData("<a href='b (1).html'>a</a>", @"[a](http://example.test/shop/b%20\(1\).html)")]
    [InlineData("<img alt='[a]' src='data:,' data-src=/b.png>", @"![\[a\]](http://example.test/b.png)")]
    [InlineData("<table><tr><th>a<th>b<tr><td>c|d<td>e<br>f</table>", "| a | b |\n| --- | --- |\n| c\\|d | e f |")]
    [InlineData("<table><tr><td rowspan=2>a<td>b<tr><td>c</table>", "|  |  |\n| --- | --- |\n| a | b |\n|  | c |")]
    [InlineData("<table><tr><td>a<td><pre>b</pre></table>", "a\n\n```\nb\n```")]
    public void Markup_becomes_markdown(string html, string expected) => Assert.Equal(expected, Convert(html));

    [Theory]
    [InlineData("* [x](y) &lt;script>", @"\* \[x\](y) \<script\>")]
    [InlineData("<p># a<p>1. b<p>- c", "\\# a\n\n1\\. b\n\n\\- c")]
    [InlineData("snake_case costs $5 &amp; 1.5 more!", "snake_case costs $5 & 1.5 more!")]
    [InlineData("<a href=' JaVa\tScript:alert(1)'>a</a> <a href='data:text/html,x'>b</a>", "a b")]
    [InlineData("<img src='javascript:alert(1)' alt=a>b", "b")]
    [InlineData("a<b>\"b\"</b>c", "a\"b\"c")]
    public void Text_stays_text(string html, string expected) => Assert.Equal(expected, Convert(html));

    [Fact]
    public void Several_matches_stay_paragraphs_of_their_own() =>
        Assert.Equal("a\n\nb", Pages.Html("<p>a<p>b").Read(Field.Of("p").AsMarkdown()));

    [Theory]
    [InlineData("<blockquote>", "<p>a")]
    [InlineData("<ul><li>", "<p>a")]
    [InlineData("<table><tr><td rowspan=0 colspan=1000>a<td>b", "<tr>")]
    public void Nesting_and_spans_cannot_make_the_markdown_far_larger_than_the_page(string start, string repeated)
    {
        var html = string.Concat([.. Enumerable.Repeat(start, 100), .. Enumerable.Repeat(repeated, 5000)]);

        Assert.InRange(Convert(html).Length, 1, html.Length * 20);
    }

    [Fact]
    public void A_long_base_url_is_repeated_only_up_to_the_limit()
    {
        var links = string.Concat(Enumerable.Repeat("<a href=?>a</a> ", 1000));

        var markdown = Convert($"<base href='/{new string('b', 100_000)}'>{links}");

        Assert.InRange(markdown.Length, 15_000_000, 16_100_000);
        Assert.EndsWith("a a a", markdown);
    }

    private static string Convert(string html) => Pages.Html($"<main>{html}").Css("main").AsMarkdown();
}
