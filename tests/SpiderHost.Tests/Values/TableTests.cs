using SpiderHost.Items;
using SpiderHost.Sites;

namespace SpiderHost.Tests.Values;

public class TableTests
{
    [Theory]
    [InlineData("<tr><th>A<th>B<tr><td>1<td><i style='display:none'>007</i>2", "2")]
    [InlineData("<tr><th>A<th>B<tr><td>1<td hidden>key<td>2", "2")]
    [InlineData("<tr><th hidden>Id<th>A<th>B<tr><td hidden>9<td>1<td>2", "2")]
    [InlineData("<tr><th hidden>Id<th>A<th>B<tr><td>1<td>2", "2")]
    [InlineData("<tr><th hidden>Id<th>A<th>B<tr><td class=hide>9<td>1<td>2", "2")]
    [InlineData("<tr><th>A<th hidden>B<th>C<tr><td>1<td hidden>2<td>3", "2")]
    [InlineData("<tr><th>A<th hidden>B<th>C<tr><td>1<td>3", "-")]
    [InlineData("<tr><th colspan='2;'>A<th>B<tr><td>1<td>1<td>2", "2")]
    [InlineData("<tr><th>A<th>B<tr><th>Export<td><img src=y.png><tr><th>Import<td></td><tr><th>Sync<td>2", "- - 2")]
    [InlineData("<thead><tr><th>A<th>B<tbody><tr><th>Total<th>5<tr><td>1<td>2", "5 2")]
    [InlineData("<tr><td><th>B<td><input type=checkbox><tr><th>1<td>2<td>", "2")]
    [InlineData("<tr><td>A<td>B<tr><td>B<td>2<tr><td>x<td>3", "2 3")]
    [InlineData("<tr><td>A<td>B<tr><td>1<td>2<tr><td>1<td>2<tr><td>A<td>B<tr><td>1<td>3", "2 2 3")]
    [InlineData("<tr><td>A<td>B<tr><td>1<td>2<tr><td>B<td>A<tr><td>3<td>1", "2 3")]
    [InlineData("<tr><th>A<th>B<tr><td>1<td>2<tr><td>A<td>B<tr><td>1<td>3", "2 3")]
    [InlineData("<tr><th>A<th>C<tr><td>B<td>2<tr><td>x<td>3", "- -")]
    [InlineData("<tr><th>A<th>B<sup><a href=#n>[1]</a></sup><tr><td>1<td>2", "2")]
    [InlineData("<tr><th>A<th>B [a]<tr><td>1<td>2", "2")]
    [InlineData("<tr><th>A<th>B†<tr><td>1<td>2", "2")]
    [InlineData("<tr><th>B<sup>2</sup><th>B<tr><td>1<td>2", "2")]
    public void Each_row_of_data_gives_its_cell(string rows, string expected) =>
        Assert.Equal(expected, Column(Field.Column("B"), rows));

    [Theory]
    [InlineData("th")]
    [InlineData("td")]
    public void A_column_is_picked_under_two_rows_of_titles(string tag)
    {
        var rows =
            "<tr><th rowspan=2>Town<th colspan=2>2024<th colspan=2>2025<tr><th>Min<th>Max<th>Min<th>Max".Replace(
                "<th",
                $"<{tag}"
            ) + "<tr><td>Ely<td>1<td>2<td>3<td>4";
        Assert.Equal("3", Column(Field.Column("2025", "Min"), rows));
        Assert.Equal("2", Column(Field.Column("2024", "max"), rows));
        Assert.Equal("-", Column(Field.Column("Town", "Min"), rows));
    }

    [Theory]
    [InlineData("<table><tr><td>Weight<td>:<td>5 kg</table>", "5 kg")]
    [InlineData("<table><tr><th>Weight[2]<td><i hidden>005</i>5 kg</table>", "5 kg")]
    [InlineData("<table><tr><td>Weight<td>-</table>", "-")]
    [InlineData("<p><b>Weight:</b><span> Oak </span><span>Works</span>", "Oak Works")]
    [InlineData("<p><b>Weight:</b><b>light</b></p><p><a>Buy</a><a>Share</a></p>", "light")]
    [InlineData("<p><b>Weight:</b> <span>5</span><span>kg</span>", "5kg")]
    [InlineData("<dl><dt>Weight<dd>5 kg<span hidden> boxed</span></dl>", "5 kg boxed")]
    [InlineData("<table><tr><td>Weight<td>Height<tr><td>5 kg<td>2 m</table>", "5 kg")]
    [InlineData("<table><tr><td>Name<td>Weight<tr><td>Lamp<td>5 kg</table>", "5 kg")]
    [InlineData("<table><tr><td>Name<td>Weight<td>Colour<tr><td>Lamp<td>5 kg<td>red</table>", "5 kg")]
    [InlineData("<table><tr><td><b>Weight</b><td><b>Colour</b><tr><td>light<td>red</table>", "light")]
    [InlineData("<table><thead><tr><td>Weight<td>Colour<tbody><tr><td>light<td>red</table>", "light")]
    [InlineData("<table><tr><th>A<th>B<tr><td>1<td>2<tr><th>Weight<th>C<tr><td>5 kg<td>3</table>", "5 kg")]
    [InlineData(
        "<div><span>Weight</span><span>Height</span></div><div><span>5 kg</span><span>2 m</span></div>",
        "5 kg"
    )]
    [InlineData("<table><tr><td>Weight<td>light<tr><td>Height<td>2 m</table>", "light")]
    [InlineData("<table><tr><td>Weight<td>light<tr><td>0-60 mph<td>5 s</table>", "light")]
    [InlineData("<table><tr><th>Weight<th>Height<tr><td>1<td>2<tr><td>3<td>4</table>", null)]
    public void A_label_gives_its_value_and_no_other_label(string html, string? expected) =>
        Assert.Equal(expected, Pages.Html(html).Read(Field.Label("Weight")));

    [Theory]
    [InlineData("<tr><td>A<td>:<td>1<tr><td>B<td>:<td>2")]
    [InlineData("<tr><td>A<td>B<tr><td>1<td><i hidden>0</i>2")]
    public void Pairs_follow_the_same_rules(string rows) =>
        Assert.Equal(
            """{"A":"1","B":"2"}""",
            PlainJson.ToText(Pages.Html($"<table>{rows}").Read(Field.Pairs("table")))
        );

    [Fact]
    public void A_plain_field_keeps_hidden_text() =>
        Assert.Equal("Short and long", Pages.Html("<table><tr><td>Short<span hidden> and long</span>").Read("td"));

    private static string Column(Field field, string rows)
    {
        var site = new Site { Lines = "tr", OnLine = { ["f"] = field.Default("-") } };
        var page = Pages.Html($"<table>{rows}</table>");
        return string.Join(
            ' ',
            new ListingPage(page, new SiteLevel(site, page.Diagnostics)).Lines.Select(line => line.ToItem()["f"])
        );
    }
}
