namespace SpiderHost.Tests.Formatting;

public class PruningTests
{
    private readonly Response _page = Pages.Html(
        """
        <main><h2>Use<span class=edit>[<a href=/edit>edit</a>]</span></h2>
        <p class=price><s>£9</s> £5<i hidden>0</i><i style="DISPLAY: none">0</i></p>
        <ul><li>a<li hidden>b</ul><div style="visibility:hidden"><ul><li>c</ul></div>
        <input type=checkbox checked><template><b>t</b></template></main>
        """
    );

    [Fact]
    public void Without_leaves_the_page_as_it_was()
    {
        Assert.Equal("Use", _page.Read(Field.Of("h2").Without(".edit")));
        Assert.Equal("Use[edit]", _page.Read("h2"));
    }

    [Fact]
    public void Every_way_of_reading_sees_what_is_left()
    {
        var heading = _page.Css("h2").Without(".//span");

        Assert.Equal("<h2>Use</h2>", heading.Get());
        Assert.Equal("## Use", heading.AsMarkdown());
        Assert.Empty(heading.Css("a"));
        Assert.Equal(5m, _page.Read(Field.Of(".price").Without("s, i").AsNumber()));
        Assert.Single(_page.Css("main").Without("h2").Css(":checked"));
        Assert.EndsWith("<template><b>t</b></template></main>", _page.Css("main").Without("h2").Get());
    }

    [Fact]
    public void Without_takes_only_descendants() =>
        Assert.Equal("Use[edit]", _page.Css("h2").Without("h2").Without("//main").Without(".//@class").Text());

    [Fact]
    public void A_further_query_may_still_name_the_ancestors() =>
        Assert.Equal("Use", _page.Css("h2").Without("a").Without("//main/h2/span").Text());

    [Fact]
    public void Visible_drops_hidden_parts_and_hidden_matches()
    {
        Assert.Equal("£9 £5", _page.Read(Field.Of(".price").Visible()));
        Assert.Equal(["a"], _page.Css("li").Visible().Texts());
        Assert.Equal(["a"], _page.Css("li::text").Visible().GetAll());
    }

    [Fact]
    public void Xml_is_pruned_too() =>
        Assert.Equal("<a><c>2</c></a>", Pages.Xml("<r><a><b>1</b><c>2</c></a></r>").Css("a").Without("b").Get());

    [Fact]
    public void Pairs_are_read_from_each_pruned_block()
    {
        var page = Pages.Html("<dl><dt>a<dd>1<sup>x</sup></dl><dl><dt>b<dd>2<sup>x</sup></dl>");

        Assert.Equal(["1", "2"], ((Item)page.Read(Field.Pairs("dl").Without("sup"))).Values);
    }

    [Theory]
    [InlineData("a[")]
    [InlineData("$.name")]
    public void A_bad_query_is_refused_when_the_field_is_made(string query) =>
        Assert.Contains(query, Assert.Throws<QueryException>(() => Field.Of("p").Without(query)).Message);
}
