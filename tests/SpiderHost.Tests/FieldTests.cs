using SpiderHost.Items;

namespace SpiderHost.Tests;

public class FieldTests
{
    private const string Tags =
        """<i> a </i><i></i><i>b</i><i>c 12</i><h3><a href="../x?a=1#f"><img src="i.png"></a></h3>""";

    [Fact]
    public void Text_drops_empty_matches_and_joins_the_rest()
    {
        Assert.Equal("\"a\\nb\\nc 12\"", Read("i", Tags));
        Assert.Equal("null", Read("u", Tags));
    }

    [Fact]
    public void Modifiers_apply_in_order()
    {
        Assert.Equal("""["a","b","c 12"]""", Read(Field.Of("i").AsList(), Tags));
        Assert.Equal("[]", Read(Field.Of("u").AsList(), Tags));
        Assert.Equal("\"b\"", Read(Field.Of("i").At(1), Tags));
        Assert.Equal("\"b\"", Read(Field.Of("i").At(-2), Tags));
        Assert.Equal("null", Read(Field.Of("i").At(-9), Tags));
        Assert.Equal("""["b","c 12"]""", Read(Field.Of("i").Slice(1).AsList(), Tags));
        Assert.Equal("1200", Read(Field.Of("i").Re(@"\d+").AsNumber().Map((decimal n) => n * 100), Tags));
        Assert.Equal(
            """["A","B"]""",
            Read(Field.Of("i").Slice(0, -1).Map(text => text.ToUpperInvariant()).AsList(), Tags)
        );
        Assert.Equal("\"<i>b</i>\"", Read(Field.Of("i").AsHtml().At(2), Tags));
        Assert.Equal("0", Read(Field.Of("u").Default(0), Tags));
        Assert.Equal("""{"k":[1]}""", Read(Field.Constant(new { k = new[] { 1 } }), Tags));
        Assert.Equal($"\"{Pages.Url}\"", Read(Field.PageUrl, Tags));
    }

    [Fact]
    public void A_URL_comes_from_the_element_or_the_link_within_it()
    {
        Assert.Equal("\"http://example.test/x?a=1#f\"", Read(Field.Of("h3").AsUrl(), Tags));
        Assert.Equal("\"http://example.test/shop/i.png\"", Read(Field.Of("h3").Find("img").AsUrl(), Tags));
        Assert.Equal(
            "\"http://example.test/p/7\"",
            Read(Field.Of("b::attr(onclick)").Re("'(.*)'").AsUrl(), "<b onclick=\"go('/p/7')\">")
        );
    }

    [Fact]
    public void Objects_are_read_within_each_match() =>
        Assert.Equal(
            """[{"who":"x","stars":4}]""",
            Read(
                Field.Objects("li", new() { ["who"] = Field.Of("b").Required(), ["stars"] = Field.Of("i").AsNumber() }),
                "<li><b>x</b><i>4</i><li><i>5</i>"
            )
        );

    [Theory]
    [InlineData("<table><tr><th>Stock level</th><td>9</td><tr><th> STOCK: </th><td>3</td></table>", "3")]
    [InlineData("<table><tr><td>Stock</td><td>3</td></table>", "3")]
    [InlineData("<dl><dt>Stock</dt><dd>3</dd><dd>4</dd><dt>Size</dt><dd>5</dd></dl>", "3\\n4")]
    [InlineData("<p><b>Stock:</b> 3<br><b>Size:</b> 5</p>", "3")]
    [InlineData("<p><b>Stock</b>: do <b>not</b> ask <b>Size:</b> 5</p>", "do not ask")]
    [InlineData("<table><tr><th>Size<th>Stock<tr><td>5<td>3</table>", "3")]
    public void A_label_finds_its_value(string html, string expected) =>
        Assert.Equal($"\"{expected}\"", Read(Field.Label("Stock"), html));

    [Fact]
    public void Pairs_take_every_label_of_a_block() =>
        Assert.Equal(
            """{"A":"1","B":null,"C":"3","D":"4"}""",
            Read(
                Field.Pairs("div"),
                "<div><table><tr><th>A:<td>1<th>B<td><tr><td>C<td>3</table><dl><dt>D<dd>4</dl></div><dl><dt>E<dd>5</dl>"
            )
        );

    [Theory]
    [InlineData("<table><tr><th>A<th>B<tr><td>1<td>2</table>")]
    [InlineData("<table><tr><th>Name<th>Value<tr><td>A<td>1<tr><td>B<td>2</table>")]
    [InlineData("<p><b>A:</b> 1<br><b>B</b>: <i>2</i></p>")]
    public void Pairs_are_read_across_down_or_in_running_text(string html) =>
        Assert.Equal("""{"A":"1","B":"2"}""", Read(Field.Pairs("body"), html));

    [Fact]
    public void JSON_keeps_its_types()
    {
        var page = Pages.Of("""{"p": 1.234, "ok": true, "tags": ["x", "y"]}"""u8.ToArray(), "application/json");
        FieldSet fields = new()
        {
            ["p"] = Field.Of("$.p").AsNumber("de-DE"),
            ["ok"] = "$.ok",
            ["tags"] = Field.Of("$.tags").AsList(),
        };
        Assert.Equal("""{"p":1.234,"ok":true,"tags":["x","y"]}""", fields.Read(page.Root, []).ToString());
    }

    [Theory]
    [InlineData("<tr><th>A<th>Price<tr class=r><td>1<td>2", "2")]
    [InlineData("<tr><th colspan=2>A<th>price ▲<tr class=r><td>1<td>2<td>3", "3")]
    [InlineData("<tr><th>A<th>B<th>Price<tr class=r><td colspan=2>1<td>3", "3")]
    [InlineData("<tr><th>A<th>Price<tr><td rowspan=2>1<td>2<tr class=r><td>3", "3")]
    [InlineData("<tr><th>Price<th>B<tr><td rowspan=2>1<td>2<tr class=r><td>3", "1")]
    [InlineData(
        "<thead><tr><th rowspan=2>A<th colspan=2>Cost<tr><th>Tax<th>Price<tbody><tr class=r><th>1<td>2<td>3",
        "3"
    )]
    [InlineData("<tr><td>A<td>Price<tr class=r><td><table><tr><td>8<td>9</table><td>2", "2")]
    [InlineData("<tr><th>A<th>Price<tr><td>1<td>2<tr><th>Price<th>A<tr class=r><td>3<td>4", "3")]
    public void A_column_is_found_by_its_title(string rows, string expected) =>
        Assert.Equal(expected, Field.Column("Price").Read(Pages.Html($"<table>{rows}</table>").Css("tr.r")[0], "f"));

    [Fact]
    public void A_value_that_will_not_convert_is_reported_with_its_field_and_URL()
    {
        var page = Pages.Html("<p>on request");
        Assert.Null(Field.Of("p").AsNumber().Read(page.Root, "price"));
        var finding = Assert.Single(page.Diagnostics.All);
        Assert.Contains("'price'", finding.Description);
        Assert.Equal($"\"on request\" on {Pages.Url}", finding.Example);
    }

    [Fact]
    public void Mistakes_in_a_field_are_refused_as_it_is_made()
    {
        Assert.Throws<QueryException>(() => Field.Of("a:frist"));
        Assert.Throws<QueryException>(() => Field.Of("a").Re("("));
        Assert.Throws<UsageException>(() => Field.Of("a").AsNumber("xx-NOWHERE"));
        Assert.Throws<UsageException>(() => Field.Of("a").AsDate("%d/%m/%Y"));
    }

    private static string Read(Field field, string html) =>
        PlainJson.ToText(new FieldSet { ["f"] = field }.Read(Pages.Html(html).Root, [])["f"]);

    [Fact]
    public void A_field_is_read_by_itself_from_a_response_or_a_selector()
    {
        var page = Pages.Html("<li><b>$1.50</b><li><b>$2</b>");
        Assert.Equal(1.50m, page.Read(Field.Of("b").AsNumber()));
        Assert.Equal("$2", page.Css("li")[1].Read("b"));
        Assert.Equal("$1.50", page.Css("li").Read("b"));
        Assert.Equal("none", page.Css("ol").Read(Field.Of("b").Default("none")));
        Assert.Equal("""{"a":"$2"}""", page.Css("li")[1].Read(new FieldSet { ["a"] = "b" }).ToString());
        Assert.Contains(
            "response.Read",
            Assert.Throws<UsageException>(() => PlainValue.From(new { a = Field.Of("b") })).Message
        );
    }

    [Fact]
    public void An_optional_field_is_not_listed_as_never_matched()
    {
        var page = Pages.Html("<p>");
        page.Read(new FieldSet { ["a"] = "i", ["b"] = Field.Of("u").Optional().AsNumber() });
        Assert.Equal(["a: i"], page.Diagnostics.UnmatchedQueries);
    }
}
