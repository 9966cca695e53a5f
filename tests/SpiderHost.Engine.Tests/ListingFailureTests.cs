namespace SpiderHost.Engine.Tests;

public class ListingFailureTests : ShopCrawl
{
    [Theory]
    [InlineData(500, false)]
    [InlineData(404, false)]
    [InlineData(500, true)]
    public async Task The_only_listing_cut_short_is_not_trusted(int status, bool isPlainSpider)
    {
        OpenShop(200);
        Shop.Fault = (visit, _) => visit.Query("page") == "5" ? Reply.Status(status) : null;
        await Crawl(isPlainSpider ? new PagingSpider() : new SiteSpider(Description));
        Assert.Equal(80, Items.Length);
        Assert.StartsWith("1 of 1 listings", Assert.Single(Report.Problems));
    }

    [Fact]
    public async Task A_404_after_the_last_page_is_an_ordinary_end()
    {
        OpenShop(200);
        Shop.Fault = (visit, _) => int.Parse(visit.Query("page") ?? "1", null) >= 5 ? Reply.Status(404) : null;
        await Crawl();
        Assert.True(IsTrusted);
    }

    [Fact]
    public async Task One_listing_of_many_is_a_note()
    {
        Site.On("/c", visit =>
            visit.Query("id") == "7" && visit.Query("page") == "2"
                ? Reply.Status(500)
                : $"<li>{visit.Target}</li><a class=next href='?id={visit.Query("id")}&page=2'>"
        );
        await Crawl(
            new SiteSpider(
                new Site
                {
                    StartUrls = [.. Enumerable.Range(0, 30).Select(n => Site.Url($"/c?id={n}"))],
                    Lines = "li",
                    OnLine = { ["a"] = "." },
                    NextUrl = "a.next",
                }
            )
        );
        Assert.True(IsTrusted);
        Assert.Contains(Report.Diagnostics, note =>
            note.Description.StartsWith("listings cut short", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("/l/page-9.html", "/l/page-10.html", "/l/page-11.html")]
    [InlineData("/l?offset=80&n=20", "/l?offset=100&n=20", "/l?offset=120&n=20")]
    [InlineData("/l/", "/l/page/2/", "/l/page/3/")]
    [InlineData("/l/p08", "/l/p09", "/l/p10")]
    [InlineData("/l?c=abc", "/l?c=def", null)]
    [InlineData("/l/", "/l/top-2-lamps", null)]
    public void The_following_page_is_read_from_two_URLs(string previous, string url, string? expected) =>
        Assert.Equal(expected, Scraping.PageNumbers.Following(previous, url));

    private sealed class PagingSpider : RootSpider
    {
        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return response.FollowLinks("li a", Detail);
            yield return response.FollowLinks("a.next");
        }

        private async IAsyncEnumerable<object> Detail(Response response)
        {
            yield return new { sku = response.Css(".sku").Text() };
        }
    }
}
