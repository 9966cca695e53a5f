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

    [Theory]
    [InlineData("£51.77", null, "51.77")]
    [InlineData("1.234,50 €", null, "1234.50")]
    [InlineData("12 000", null, "12000")]
    [InlineData("12\u202f000,5", null, "12000.5")]
    [InlineData("$12,000", null, "12000")]
    [InlineData("12,000", "de-DE", "12.000")]
    [InlineData("1.234", null, "1.234")]
    [InlineData("1.234", "de-DE", "1234")]
    [InlineData("1.234.567", null, "1234567")]
    [InlineData("0,125", null, "0.125")]
    [InlineData("3,5 kg", null, "3.5")]
    [InlineData("CHF 1'234.50", null, "1234.50")]
    [InlineData("Rs.1,23,456", null, "123456")]
    [InlineData("In stock (22 available)", null, "22")]
    [InlineData("-$5", null, "-5")]
    [InlineData("\u22123.5 °C", null, "-3.5")]
    [InlineData("($1,200)", null, "-1200")]
    [InlineData("Sale - $5", null, "5")]
    [InlineData("85 m2", null, "85")]
    [InlineData("$.99", null, "0.99")]
    [InlineData("١٢٣", null, "123")]
    [InlineData("$12<sup>99</sup>", null, "12.99")]
    [InlineData("1.299,<sup>00</sup> €", null, "1299.00")]
    [InlineData("12<sup>1</sup>", null, "12")]
    [InlineData("(1,234.00)", null, "-1234.00")]
    [InlineData("(22)", null, "22")]
    [InlineData("12,-", null, "12")]
    [InlineData(",5", null, "0.5")]
    [InlineData("1½", null, "null")]
    [InlineData("10 - 20", null, "null")]
    [InlineData("1.2k", null, "null")]
    [InlineData("$3 million", null, "null")]
    [InlineData("1.2.3", null, "null")]
    [InlineData("21.12.2026", null, "null")]
    [InlineData("free", null, "null")]
    public void Numbers_read_as_people_write_them(string text, string? culture, string expected) =>
        Assert.Equal(expected, Read(Field.Of("p").AsNumber(culture), $"<p>{text}"));

    [Theory]
    [InlineData("01/02/2026", "dd/MM/yyyy", null, "2026-02-01")]
    [InlineData("1/2/2026", "dd/MM/yyyy", "de-DE", "2026-02-01")]
    [InlineData("01/02/2026 00:00", "dd/MM/yyyy HH:mm", null, "2026-02-01T00:00:00")]
    [InlineData("01/02/2026", null, "en-US", "2026-01-02")]
    [InlineData("25/12/2026", null, null, "2026-12-25")]
    [InlineData("03.04.2026", null, null, "2026-04-03")]
    [InlineData("2026-02-01", null, null, "2026-02-01")]
    [InlineData("2026-02-01T10:30:00+02:00", null, null, "2026-02-01T10:30:00+02:00")]
    [InlineData("Sun, 01 Feb 2026 10:30:00 GMT", null, null, "2026-02-01T10:30:00Z")]
    [InlineData("Mon, 21 Dec 2026 10:00:00 EST", null, null, "2026-12-21T10:00:00-05:00")]
    [InlineData("21 Dec 2026 10:00 GMT+2", null, null, "2026-12-21T10:00:00+02:00")]
    [InlineData("March 3rd, 2026 at 5pm", null, null, "2026-03-03T17:00:00")]
    [InlineData("1er février 2026", null, "fr-FR", "2026-02-01")]
    [InlineData("01/02/2026", null, null, null)]
    [InlineData("5 March", null, null, null)]
    [InlineData("March 2026", null, null, null)]
    [InlineData("31/02/2026", "dd/MM/yyyy", null, null)]
    public void Dates_are_ISO_and_never_guessed(string text, string? format, string? culture, string? expected) =>
        Assert.Equal(expected, Field.Of("p").AsDate(format, culture).Read(Pages.Html($"<p>{text}").Root, "f"));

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
}
