using SpiderHost.Trees;

namespace SpiderHost.Tests;

public class CssTests
{
    private static readonly Response Page = Pages.Html(
        """
        <div id="a" class="x y"><p>one <b>two</b> three</p><p data-k="a,b > c">four</p><span>five</span><p>six</p></div>
        <ul><li><a href="/1">A</a></li><li class="md:wide"><a HREF="/2" title="T">B</a></li></ul>
        """
    );

    [Theory]
    [InlineData("p::text", "one | three|four|six")]
    [InlineData("p:first-child ::text", "one |two| three")]
    [InlineData("p:first-child *::text", "one |two| three")]
    [InlineData("#a > *::text", "one | three|four|five|six")]
    [InlineData("a::attr(href)", "/1|/2")]
    [InlineData("ul ::attr(title)", "T")]
    [InlineData("a::attr('HREF')", "/1|/2")]
    [InlineData("a::attr(title), b::text", "two|T")]
    [InlineData("p + p::text", "four")]
    [InlineData("p~p::text", "four|six")]
    [InlineData("[data-k='a,b > c']::text", "four")]
    [InlineData("li:has(a[title]) a::text", "B")]
    [InlineData("p:not(:first-child, [data-k])::text", "six")]
    [InlineData("li:nth-child(2n + 1) a::text", "A")]
    [InlineData("p:contains('four')::text", "four")]
    [InlineData(@".md\:wide a::text", "B")]
    [InlineData("DIV.x.y B", "<b>two</b>")]
    [InlineData("table", "")]
    public void Means_what_it_means_in_Scrapy(string query, string expected) =>
        Assert.Equal(expected, string.Join('|', Page.Css(query).GetAll()));

    [Fact]
    public void A_query_on_a_match_stays_within_it_and_may_match_it()
    {
        var link = Page.Css("a")[0];
        Assert.Equal("/1", link.Css("a::attr(href)").Get());
        Assert.Equal("/1", link.Css("::attr(href)").Get());
        Assert.Empty(link.Css("ul a"));
        Assert.Equal(["four", "six"], Page.Css("#a").Css("> p").Texts().Skip(1));
        Assert.Equal("five", Page.Css("[data-k]").Css(":scope + span").Text());
    }

    [Theory]
    [InlineData("")]
    [InlineData("div >")]
    [InlineData("a[href")]
    [InlineData("a,,b")]
    [InlineData("a::txt")]
    [InlineData("a:frist")]
    [InlineData("//div")]
    [InlineData("a::text b")]
    public void A_bad_query_is_quoted(string query) =>
        Assert.Contains($"\"{query}\"", Assert.Throws<QueryException>(() => Page.Css(query)).Message);

    [Theory]
    [InlineData("<p>  a \n b&nbsp; c </p>", "a b c")]
    [InlineData("<p>a<br>b<i>c</i></p>", "a bc")]
    [InlineData("<table><tr><td>a<td>b</table><div>c</div>d", "a b c d")]
    [InlineData("a<script>x()</script><style>p{}</style><!-- c -->b", "ab")]
    public void Text_is_what_a_reader_sees(string html, string expected) =>
        Assert.Equal(expected, Pages.Html(html).Css("body").Text());

    [Fact]
    public void No_match_gives_null_or_the_fallback()
    {
        Assert.Null(Page.Css("h9").Get());
        Assert.Null(Page.Css("h9").Text());
        Assert.Equal("none", Page.Css("h9").Get("none"));
    }

    [Fact]
    public void Re_gives_groups_or_whole_matches()
    {
        var text = Pages.Html("<p>a1 b2</p>").Css("p::text");
        Assert.Equal(["1", "2"], text.Re(@"\d"));
        Assert.Equal(["a", "1", "b", "2"], text.Re(@"(\w)(\d)"));
        Assert.Equal("a", text.ReFirst(@"(?P<extract>\w)(\d)"));
    }

    [Fact]
    public void A_hundred_thousand_siblings_are_all_found() =>
        Assert.Equal(99_999, Pages.Html(string.Concat(Enumerable.Repeat("<p>x</p>", 100_000))).Css("p + p").Count);

    [Fact]
    public void Nesting_is_refused_only_far_beyond_a_browsers_depth()
    {
        static Response Nested(int depth) => Pages.Html(string.Concat(Enumerable.Repeat("<div>", depth)) + "<p>deep");
        Assert.Equal("deep", Nested(3000).Css("p").Text());
        Assert.Throws<PageTooComplexException>(() => Nested(50_000).Css("p"));
    }
}
