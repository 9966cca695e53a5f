using System.Globalization;
using SpiderHost.Inference.Drafts;
using SpiderHost.Urls;
using static SpiderHost.Inference.Tests.Pages;

namespace SpiderHost.Inference.Tests;

/// <summary>The sites here are functions from a URL to a body, or to null for a 404.</summary>
public class SiteInferenceTests
{
    private readonly List<string> _asked = [];

    public static TheoryData<string, string> Pagers =>
        new()
        {
            { "<a class=arrow href=?page=PREVIOUS>‹</a>", "<a class=arrow href=?page=NEXT>›</a>" },
            { "", "" },
            { "<a href=?page=1>«</a>", "<a href=?page=4>»</a>" },
        };

    [Theory]
    [MemberData(nameof(Pagers))]
    public async Task The_next_link_holds_on_every_page_up_to_the_last(string before, string after)
    {
        string Listing(int page) =>
            Cards(page)
            + $"<div class=pages>{(page > 1 ? before : "")}{Each(4, n => n == page ? $"<span>{n}"
            + $"</span>" : $"<a href=?page={n}>{n}</a>")}{(page < 4 ? after : "")}</div>"
                .Replace("PREVIOUS", $"{page - 1}")
                .Replace("NEXT", $"{page + 1}");

        var site = (await Infer(url => url.Contains("item") ? null : Listing(PageOf(url)))).Site;

        Assert.Equal(
            [$"{Url}?page=2", $"{Url}?page=3", $"{Url}?page=4", ""],
            Enumerable
                .Range(1, 4)
                .Select(page =>
                    string.Concat(
                        new Reading(site, Of(Listing(page), $"{Url}?page={page}")).NextRequests.Select(next => next.Url)
                    )
                )
        );
    }

    [Fact]
    public async Task A_next_link_that_gives_the_same_lines_is_left_out_with_a_remark()
    {
        var inferred = await Infer(url => url.Contains("item") ? null : Cards(1) + "<a href=?page=2>Next</a>");

        Assert.Null(inferred.Site.Paging);
        Assert.Contains(inferred.Remarks, remark => remark.Contains("no new lines"));
        Assert.Contains(inferred.Remarks, remark =>
            remark.Contains("detail pages are left out") && remark.Contains("404")
        );
        Assert.InRange(_asked.Count, 3, PageReader.MaxPages);
    }

    [Theory]
    [InlineData("page", "\"hasMore\": true", 1)]
    [InlineData("offset", "\"offset\": 0", 5)]
    [InlineData("cursor", "\"meta\": {\"next_cursor\": \"c2\"}", 0)]
    [InlineData("after", "\"pageInfo\": {\"endCursor\": \"c2\"}", 0)]
    [InlineData("from", "\"next\": \"/list/?from=c2\"", 0)]
    public async Task An_API_is_paged_in_the_way_that_gives_a_second_page(string parameter, string member, int step)
    {
        int IdOf(int line, string url) => line + (QueryString.Get(url, parameter) is null ? 0 : 5);
        string Reply(string url) => $"{{{member}, \"items\": [{Each(5, n => $",{{\"id\": {IdOf(n, url)}}}")[1..]}]}}";

        var site = (await Infer(Reply)).Site;

        Assert.Contains($"?{parameter}=", Assert.Single(new Reading(site, Of(Reply(Url))).NextRequests).Url);
        Assert.Equal(step, site.Paging.Counter?.Step ?? 0);
    }

    [Fact]
    public async Task Detail_pages_give_their_data_and_not_their_template()
    {
        var site = (await Infer(Shop)).Site;

        Assert.Equal(
            """{"upc":"0005","in_stock":15,"made_by":"Firm 5","colour":"Shade 5","care":"Way 5","description":"""
                + "\"Thing 5 is made with care, and lasts for 5 years.\"}",
            Of(Shop("/item/5")).Read(SiteDraft.ToSet(site.OnDetailPage)).ToString()
        );
        Assert.Equal(4, _asked.Count);
    }

    [Fact]
    public async Task Examples_are_found_on_the_listing_and_on_the_detail_page_of_their_line()
    {
        var site = (await Infer(Shop, "name=The thing numbered 5", "left=15")).Site;

        Assert.Equal(("name", "left"), (Assert.Single(site.OnLine).Name, Assert.Single(site.OnDetailPage).Name));
        Assert.Equal(6m, Of(Shop("/item/2")).Read(site.OnDetailPage[0].ToField()));
        Assert.Contains(
            "size=\"XXL\"",
            (await Assert.ThrowsAsync<InferenceException>(() => Infer(Shop, "size=XXL"))).Message
        );
    }

    [Fact]
    public async Task A_short_example_is_not_taken_from_another_line_that_has_it_by_chance()
    {
        var site = (await Infer(Shop, "name=The thing numbered 1", "left=3")).Site;

        Assert.Equal(("left", "In stock"), (Assert.Single(site.OnDetailPage).Name, site.OnDetailPage[0].Text));
    }

    [Fact]
    public async Task Articles_are_read_as_articles()
    {
        static string Article(string url) =>
            $"<article><h1>Story {url[^1]}</h1><time datetime=2026-03-0{url[^1]}>today</time>"
            + $"{Each(6, n => $"<p>{Each(4, _ => $"This is sentence {n} of the story at {url[^1]}, and it "
                + $"goes on. ")}")}</article>";

        var site = (
            await Infer(url =>
                url.Contains("item")
                    ? Article(url)
                    : Each(5, n =>
                        $"<div class=teaser><h2><a href=/item/{n}>Story {n}</a></h2><p class=summary>In "
                        + $"short, {n}.</p></div>"
                    )
            )
        ).Site;

        Assert.Equal(
            [("date", FieldSource.Article), ("text", FieldSource.Article)],
            site.OnDetailPage.Select(field => (field.Name, field.Source))
        );
    }

    [Theory]
    [InlineData("http://elsewhere.test/{0}")]
    [InlineData("/files/{0}.pdf")]
    public async Task Files_and_other_sites_are_not_requested(string link)
    {
        var site = (
            await Infer(_ =>
                Each(5, n =>
                    $"<div class=card><h3><a href={link.Replace("{0}", $"{n}")}>The thing {n}</a></h3><p>${n}.50</p>"
                    + $"</div>"
                )
            )
        ).Site;

        Assert.Equal([Url], _asked);
        Assert.Equal(["title", "price", "url"], site.OnLine.Select(field => field.Name));
    }

    private static int PageOf(string url) =>
        int.Parse(QueryString.Get(url, "page") ?? "1", CultureInfo.InvariantCulture);

    private static string Cards(int page) =>
        Each(5, n =>
            (page * 5) + n - 5 is var id
                ? $"<div class=card><h3><a href=/item/{id}>The thing numbered {id}</a></h3><p "
                    + $"class=price>${id}.50</p></div>"
                : ""
        );

    private static string Shop(string url) =>
        !url.Contains("item") || url[^1] - '0' is not (> 0 and var n)
            ? Cards(1)
            : $"""
                <nav><b>Basket:</b> {n} items</nav><h1>The thing numbered {n}</h1><p class=price>${n}.50</p>
                <p class=notice>We ship everywhere.</p>
                <h2 id=about>About</h2><p>Thing {n} is made with care, and lasts for {n} years.</p>
                <table><tr><th>UPC<td>000{n}<tr><th>In stock<td>{n * 3}</table><p><b>Made by:</b> Firm {n}</p>
                <div class=spec><div class=spec-label>Colour</div><div>Shade {n}</div></div>
                <div class=spec><div class=spec-label>Care</div><div>Way {n}</div></div>
                <section>{Each(3 + (n % 2), other =>
                    $"<div class=card><h3><a href=/item/{n + other}>The thing numbered {n + other}</a></h3>"
                        + $"<p>${n + other}.50</p></div>"
                )}</section>
                """;

    private async Task<InferredSite> Infer(Func<string, string> site, params string[] examples)
    {
        var reader = new PageReader(request =>
        {
            _asked.Add(request.Url);
            return Task.FromResult(
                site(request.Url) is { } body
                    ? Of(body, request.Url)
                    : new Response(request, 404, new Headers([]), default)
            );
        });
        var inference = new SiteInference(reader, Wishes.Read(examples, null));
        return await inference.Run(await inference.ReadFirst(Url));
    }
}
