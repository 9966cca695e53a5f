using System.Text.Json;
using SpiderHost.Inference.Drafts;
using static SpiderHost.Inference.Tests.Pages;

namespace SpiderHost.Inference.Tests;

public class ListingTests
{
    private static readonly string Chrome =
        $"<nav><ul>{Each(40, n => $"<li><a href=/c{n}>Category {n}</a>")}</ul></nav>"
        + $"<div class=sidebar>{Each(12, n => $"<div class=box><h4><a href=/top{n}>A popular thing {n}</a></h4>"
        + $"<p>Read by {n} people this week</p></div>")}</div>";

    public static TheoryData<string, string> Layouts =>
        new()
        {
            { "cards", Each(8, Card) },
            { "a grid", Each(4, row => $"<div class=row>{Card((row * 2) - 1)}{Card(row * 2)}</div>") },
            {
                "sections",
                Each(2, part =>
                    $"<section><h2>Part {part}</h2><div>{Each(4, n => Card((part * 4) + n - 4))}</div></section>"
                )
            },
            {
                "cards and an advert",
                Each(8, n => Card(n) + (n == 3 ? "<div class='card advert'><img src=ad.png><b>Buy now</b></div>" : ""))
            },
            {
                "rows",
                $"<table><tr><th>Title<th>Price{Each(8, n => $"<tr class={(n % 2 == 0 ? "even" : "odd")}><td>"
                    + $"{Link(n)}<td>${n}.50")}</table>"
            },
            {
                "rows under plain titles",
                $"<table><tr><td>Title<td>Price{Each(8, n => $"<tr><td>{Link(n)}<td>${n}.50")}</table>"
            },
            {
                "two rows a line",
                $"<table>{Each(8, n => $"<tr class=story><td>{n}.<td>{Link(n)}<tr><td colspan=2><span "
                    + $"class=price>${n}.50</span> by user{n}<tr class=spacer>")}</table>"
            },
            {
                "terms and descriptions",
                $"<dl>{Each(8, n => $"<dt>{Link(n)}<dd><span class=price>${n}.50</span> in all {n + 1} shops")}</dl>"
            },
            {
                "headings and paragraphs",
                $"<div id=news>{Each(8, n => $"<h3>{Link(n)}</h3><p>All about thing {n}</p><p "
                    + $"class=price>${n}.50</p><hr>")}</div>"
            },
            {
                "links as cards",
                Each(8, n => $"<a class=tile href=/item/{n}><h3>{Title(n)}</h3><span>${n}.50</span></a>")
            },
            {
                "generated classes",
                $"<div class=css-1a2b3c>{Each(8, n => $"<div class=css-9z8y7x><div class=css-4d5e6f>{Link(n)}</div>"
                    + $"<div class=css-7g8h9i>${n}.50</div></div>")}</div>"
            },
            {
                "cards with long notices",
                Each(8, n =>
                    $"<li><h3>{Link(n)}</h3>{Each(n % 3, badge => $"<u><i>Badge {badge}</i></u>")}<b>${n}.50</b>"
                    + $"<div class=terms><h4>Terms</h4><p>{Each(20, _ => "Shipping is free for all. ")}</p><a "
                    + $"href=/stock/{n}>Check</a></div></li>"
                )
            },
            {
                "some on sale",
                Each(8, n =>
                    $"<div class=card><h3>{Link(n)}</h3>{(n % 3 == 0 ? $"<del class=was>${n}9.00</del><b "
                        + $"class=sale>${n}.50</b>" : $"<span class=regular>${n}.50</span>")}</div>"
                )
            },
        };

    [Theory]
    [MemberData(nameof(Layouts))]
    public void It_finds_each_line_with_its_title_price_and_link(string layout, string html)
    {
        var found = Suggest(
            $"{Chrome}<h1>{layout}</h1>{html}<footer>{Each(9, n => $"<p><a href=/f{n}>Footer link {n}</a>")}</footer>"
        );

        Assert.Equal(
            Enumerable.Range(1, 8).Select(n => $"{Title(n)} {n}.50 http://shop.test/item/{n}"),
            found.Lines.Select(line => $"{line.Fields["title"]} {line.Fields["price"]} {line.Url}")
        );
        Assert.DoesNotContain("css-", Script(found.Site));
    }

    [Fact]
    public void Fields_are_named_and_converted_and_constants_are_left_out()
    {
        var found = Suggest(
            Each(6, n =>
                $"<article class=job><h2>{Link(n)}</h2><span class=job-company>Firm {n}</span><time "
                + $"datetime=2026-03-0{n}>{n} days ago</time>"
                + $"<p><b>Hours per week:</b> {n + 30}</p><span>{n} comments</span><span itemprop=sku>00{n}</span>"
                + $"<img src=blank.gif data-src=/{n}.jpg><ul class=tags>{Each(n, tag => $"<li>tag{tag}")}</ul><a "
                + $"class=apply href=/apply>Apply</a></article>"
            )
        );

        Assert.Equal(
            """{"title":"The thing numbered 2","hours_per_week":32,"company":"Firm 2","date":"2026-03-02","comments":"""
                + """2,"sku":"002","image":"http://shop.test/2.jpg","tags":["tag1","tag2"],"url":"""
                + "\"http://shop.test/item/2\"}",
            found.Lines[1].Fields.ToString()
        );
        Assert.Equal("2 comments", found.Lines[1].Texts["comments"]);
    }

    [Theory]
    [InlineData("0{0}/25/2026", "2026-01-25")]
    [InlineData("25/0{0}/2026", "2026-01-25")]
    [InlineData("0{0}/02/2026", "01/02/2026")]
    public void A_date_is_converted_only_if_the_page_shows_its_order(string format, string expected)
    {
        var found = Suggest(
            $"<table><tr><th>Name<th>Filed<th>Court{Each(5, n => $"<tr><td>{Link(n)}<td>"
                + $"{format.Replace("{0}", $"{n}")}<td>Court {n}")}</table>"
        );

        Assert.Equal(expected, found.Lines[0].Fields["filed"]);
        Assert.Equal(expected.Contains('/'), found.Notes.Exists(note => note.Contains("stays text")));
        Assert.Equal(FieldSource.Column, found.Site.OnLine[1].Source);
    }

    [Theory]
    [InlineData("<script id=__NEXT_DATA__ type=application/json>{\"props\": {\"items\": LIST}}</script>")]
    [InlineData(
        "<script>var menu = [{a: 1}]; window.state = {results: LIST}; draw();</script><script>track([1])</script>"
    )]
    [InlineData("{\"count\": 6, \"data\": {\"items\": LIST}}")]
    [InlineData("LIST")]
    public void Lines_may_be_JSON_in_a_reply_or_in_a_script(string body)
    {
        var list = JsonSerializer.Serialize(
            Enumerable
                .Range(1, 6)
                .Select(n => new
                {
                    name = $"Thing {n}",
                    kind = "thing",
                    offer = new { price = n + 0.5 },
                    url = $"/item/{n}",
                })
        );

        var found = Suggest(body.Replace("LIST", list));

        Assert.Equal(6, found.Lines.Count);
        Assert.Equal(
            """{"name":"Thing 1","url":"http://shop.test/item/1","offer_price":1.5}""",
            found.Lines[0].Fields.ToString()
        );
    }

    [Theory]
    [InlineData(" class=text-sm")]
    [InlineData("")]
    public void A_badge_on_some_lines_does_not_shift_their_other_values(string style)
    {
        var found = Suggest(
            Each(8, n =>
                $"<div class=p-4>{Link(n)}{(n % 3 == 0 ? "<span class=bg-red>New</span>" : "")}"
                + $"<span{style}>${n}.50</span></div>"
            )
        );

        Assert.Equal(
            Enumerable.Range(1, 8).Select(n => (object)(n + 0.5m)),
            found.Lines.Select(line => line.Fields["price"])
        );
    }

    [Fact]
    public void The_lines_of_an_index_are_its_links_and_not_its_letters()
    {
        static string Letter(int letter) =>
            $"<div class=letter><h3>{(char)('A' + letter)}</h3><ul>{Each(9, n => $"<li>{Link((letter * 9) + n)}")}"
            + $"</ul></div>";

        Assert.Equal(108, Suggest($"<h1>Index</h1>{Each(12, Letter)}").Lines.Count);
    }

    [Fact]
    public void A_list_of_files_is_a_listing() =>
        Assert.Equal(
            5,
            Suggest(
                $"<h1>Index</h1><pre>{Each(5, n => $"<a href=f{n}.zip>f{n}.zip</a> 0{n}-Mar-2024 10:00 {n}K\n")}</pre>"
            ).Lines.Count
        );

    [Theory]
    [InlineData("\"two\nlines\"", "W-2")]
    [InlineData("oops", null)]
    public void A_mistake_in_JSON_LD_does_not_fail_the_page(string name, string? expected)
    {
        static string Product(string name, string sku) =>
            $"<script type=application/ld+json>{{\"@type\": \"Product\", \"name\": {name}, \"sku\": \"{sku}\"}}"
            + $"</script><h1>A</h1><p>{sku}";

        var field = Suggest(Product("\"A\"", "W-1")).Site.OnDetailPage.Single(each => each.Name == "sku");

        Assert.Equal(expected, Of(Product(name, "W-2")).Read(field.ToField()));
    }

    [Fact]
    public void A_feed_is_a_listing()
    {
        var found = Suggest(
            $"<?xml version='1.0'?><rss><channel><title>News</title>{Each(4, n => $"<item><title>{Title(n)}</title>"
                + $"<link>http://shop.test/item/{n}</link><pubDate>Mon, 0{n} Jun 2026 10:00:00 GMT</pubDate>"
                + $"</item>")}</channel></rss>"
        );

        Assert.Equal(["title", "date", "url"], found.Lines[0].Fields.Keys);
        Assert.Equal("http://shop.test/item/4", found.Lines[3].Url);
    }

    [Fact]
    public void Another_good_list_is_named_and_can_be_picked_by_its_query_or_by_an_example()
    {
        var html =
            $"<div id=books>{Each(8, Card)}</div><table id=shops><tr>"
            + $"<th>Shop<th>Town<th>Staff{Each(8, n => $"<tr><td><a href=/shop/{n}>The shop on street {n}</a>"
                + $"<td>Town {n}<td>{n * 3}")}</table>";

        Assert.Matches("#shops tr|div.card", Assert.Single(Suggest(html).Notes));
        Assert.Equal("Town 1", Suggest(html, Wishes.Read([], "#shops tr")).Lines[0].Fields["town"]);
        Assert.Equal(
            """{"place":"Town 1"}""",
            Suggest(html, Wishes.Read(["place=town 3"], null)).Lines[0].Fields.ToString()
        );
        Assert.Contains(
            "match nothing",
            Assert.Throws<UsageException>(() => Suggest(html, Wishes.Read([], "#none"))).Message
        );
    }

    [Theory]
    [InlineData("2.50", "1.50")]
    [InlineData("$2.50", "1.50")]
    [InlineData("Town2", "Town1")]
    [InlineData("K2", "K1")]
    [InlineData("Always the same", "Always the same")]
    public void An_example_may_be_a_number_a_part_of_a_text_an_attribute_or_a_constant(string value, string first)
    {
        var html = Each(5, n =>
            $"<div class=card data-key=K{n}><h3>{Link(n)}</h3><b>${n}.50</b><p>Made in Town{n} by {n} people</p>"
            + $"<i>Always the same</i></div>"
        );

        Assert.Equal(first, $"{Suggest(html, Wishes.Read([$"it={value}"], null)).Lines[0].Fields["it"]}");
    }

    [Fact]
    public void A_page_about_one_thing_is_a_record_in_spite_of_its_lists()
    {
        var found = Suggest(
            $$$"""
            <script type='application/ld+json'>
            {"@type": "Product", "name": "Oak lamp", "brand": {"name": "Lumen"}, "mpn": "not shown"}</script>
            {{{Chrome}}}<h1>Oak lamp</h1><div class=x9y8z7>Lumen</div><p class=price>£5.00</p>
            <table>{{{Each(6, n => $"<tr><th>Detail {(char)('a' + n)}<td>{n} cm")}}}</table>
            <div class=related>{{{Each(4, Card)}}}</div><a rel=next href=/oak-stool>Next product</a>
            """
        );

        Assert.Null(found.Site.Lines);
        Assert.Empty(found.Next);
        var item = Assert.Single(found.Lines).Fields;
        Assert.Equal(
            ("Oak lamp", 5m, "Lumen", "2 cm"),
            (item["title"], item["price"], item["brand"], item["detail_c"])
        );
        Assert.False(item.ContainsKey("mpn"));
    }

    [Fact]
    public void Pages_that_are_very_long_deep_or_wide_are_read_to_the_end()
    {
        Assert.Equal(5000, Suggest(Each(5000, Card)).Lines.Count);
        Assert.Equal(
            3,
            Suggest(
                Each(3, n =>
                    $"<div class=card><h3>{Link(n)}</h3><p>${n}.50</p>{Each(1000, m => $"<i class=k{m}x>"
                        + $"{n} {m}</i>")}</div>"
                )
            ).Lines.Count
        );
        Assert.Empty(Suggest(Each(2000, n => $"<div class=c{n % 7}><a href=#>{n % 3}</a>")).Next);
    }

    private static string Title(int number) => $"The thing numbered {number}";

    private static string Link(int number) => $"<a href=/item/{number}>{Title(number)}</a>";

    private static string Card(int number) =>
        $"<div class=card><img src=/{number}.jpg><h3>{Link(number)}</h3><p class=price>${number}.50</p></div>";
}
