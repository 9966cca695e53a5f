namespace SpiderHost.Tests.Formatting;

public class LineBreakTests
{
    [Theory]
    [InlineData("<p>a  b\nc</p><p>d</p>", "a b c\n\nd")]
    [InlineData("a <br> b<br><br>c<br>", "a\nb\n\nc")]
    [InlineData("<h1>a</h1><div><div>b</div></div> c <b> d </b> e", "a\nb\nc d e")]
    [InlineData("<ul><li>a<ul><li>b</ul><li>c</ul>", "a\nb\nc")]
    [InlineData("a<pre>  b\n\n\n\tc</pre>d", "a\n  b\n\n\n\tc\nd")]
    [InlineData("<table><tr><td> a <td><td>b<tr><td><td>c</table>", "a\t\tb\n\tc")]
    [InlineData("<span style='white-space: pre-line'>a   b\n  c</span>", "a b\nc")]
    [InlineData("a<script>b</script><style>c</style><template>d</template><iframe>e</iframe>", "a")]
    public void Text_is_laid_out_as_in_a_browser(string html, string expected) =>
        Assert.Equal(expected, Pages.Html($"<main>{html}</main>").Read(Field.Of("main").KeepLineBreaks()));

    [Fact]
    public void A_match_within_preformatted_text_keeps_its_spaces() =>
        Assert.Equal(" a\n  b", Pages.Html("<pre><code> a\n  b</code></pre>").Css("code").KeepLineBreaks());

    [Fact]
    public void A_plain_field_stays_on_one_line() =>
        Assert.Equal("a b", Pages.Html("<main><p>a<p>b</main>").Read("main"));

    [Theory]
    [InlineData("""{"body": "<p>a</p><p><b>b</b></p>"}""", "$.body", "a\n\nb", "a\n\n**b**")]
    [InlineData("""{"body": "a List<int>\n* b"}""", "$.body", "a List<int>\n* b", "a List\\<int\\>  \n\\* b")]
    [InlineData("<rss><item>&lt;p>a&lt;/p>&lt;i>b&lt;/i></item></rss>", "item", "a\n\nb", "a\n\n*b*")]
    [InlineData("<rss><item>a\nb</item></rss>", "item", "a\nb", "a  \nb")]
    [InlineData("<p title='<b>a</b>'>", "p::attr(title)", "<b>a</b>", "\\<b\\>a\\</b\\>")]
    public void Html_within_json_or_a_feed_is_read_as_html(string body, string query, string text, string markdown)
    {
        var page = Pages.Of(System.Text.Encoding.UTF8.GetBytes(body), null);

        Assert.Equal(text, page.Read(Field.Of(query).KeepLineBreaks()));
        Assert.Equal(markdown, page.Read(Field.Of(query).AsMarkdown()));
    }
}
