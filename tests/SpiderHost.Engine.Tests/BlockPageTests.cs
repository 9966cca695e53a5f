namespace SpiderHost.Engine.Tests;

public class BlockPageTests : ShopCrawl
{
    private const string Unknown = "<p>Odota hetki, tarkistamme selaimesi</p>";

    public BlockPageTests() => OpenShop(100);

    [Theory]
    [InlineData("<p>Are you human?</p>")]
    [InlineData(Unknown)]
    [InlineData("")]
    public async Task Every_blocked_page_fails_and_is_not_remembered_as_finished(string block)
    {
        Shop.Fault = (visit, _) => TestShop.ProductOf(visit) >= 85 ? (Reply)block : null;
        await Crawl();
        Assert.Equal((false, FailureKind.Blocked, 15), (IsTrusted, Assert.Single(Report.Failures).Kind, Failures));

        Shop.Heal();
        NextDay();
        await Crawl("SkipFinishedDetails=true");
        Assert.Equal(Enumerable.Range(85, 15).Select(n => $"S{n}"), Skus);
    }

    [Fact]
    public async Task A_block_page_that_comes_and_goes_is_found()
    {
        Shop.Fault = (visit, _) => TestShop.ProductOf(visit) % 3 == 2 ? (Reply)Unknown : null;
        await Crawl();
        Assert.Equal((false, 33), (IsTrusted, Failures));
        Shop.Heal();
        await RetryFailed();
        AssertWhole();
    }

    [Fact]
    public async Task A_block_page_with_a_heading_gives_no_wrong_value_to_a_plain_spider()
    {
        Shop.Fault = (visit, _) => TestShop.ProductOf(visit) >= 80 ? (Reply)"<h1>Access denied</h1>" : null;
        var starts = Enumerable.Range(0, 100).Select(n => new Request(Site.Url($"/p/{n}")));
        await Crawl(
            new PlainSpider(page => new { name = page.Css("h1").Text(), sku = page.Css(".sku").Text() }, starts)
        );
        Assert.Equal((false, 80, 20), (IsTrusted, Items.Length, Failures));
    }

    [Theory]
    [InlineData("<p>Are you human?</p>")]
    [InlineData(Unknown)]
    public async Task A_blocked_listing_page_cuts_the_listing_short(string block)
    {
        Description = new Site
        {
            StartUrl = Site.Url(),
            Lines = "li",
            OnLine = { ["title"] = "a" },
            NextUrl = "a.next",
        };
        Shop.Fault = (_, number) => number > 2 ? (Reply)block : null;
        await Crawl();
        Assert.Contains(Report.Problems, problem => problem.StartsWith("1 of 1 listings", StringComparison.Ordinal));
        Shop.Heal();
        await RetryFailed();
        Assert.Equal((true, 100), (IsTrusted, Items.Length));
    }

    [Fact]
    public async Task An_empty_next_page_is_an_ordinary_end_that_is_read_again_on_request()
    {
        Shop.Fault = (visit, _) => visit.Query("page") == "3" ? (Reply)TestShop.InTemplate("<ul></ul>") : null;
        await Crawl("HttpCacheEnabled=true");
        Assert.Equal((true, 0, 40), (IsTrusted, Failures, Items.Length));
        Shop.Heal();
        await RetryFailed("HttpCacheEnabled=true");
        AssertWhole();
    }

    [Theory]
    [InlineData("<p>This product has been withdrawn.</p>", 30)]
    [InlineData("<p>Tuote on poistettu myynnistä</p>", 3)]
    public async Task Withdrawn_pages_are_no_block_pages(string page, int count)
    {
        Shop.Fault = (visit, _) => TestShop.ProductOf(visit) >= 100 - count ? (Reply)page : null;
        await Crawl();
        Assert.Equal((true, 0, 100), (IsTrusted, Failures, Items.Length));
    }

    [Theory]
    [InlineData("//p[.='S3']")]
    [InlineData(".wrong")]
    public async Task An_optional_field_or_a_wrong_query_is_no_ban(string query)
    {
        Description = ShopSite(new() { ["only"] = query });
        await Crawl();
        Assert.Equal((true, 0, 100), (IsTrusted, Failures, Items.Length));
    }

    [Fact]
    public async Task Many_listings_may_end_with_the_same_page()
    {
        Site.On("/c", visit =>
            visit.Query("page") is null ? $"<li>In {visit.Query("id")}" : "<p>Siinä kaikki tällä kertaa</p>"
        );
        await Crawl(
            new SiteSpider(
                new Site
                {
                    StartUrls = [.. Enumerable.Range(0, 40).Select(n => Site.Url($"/c?id={n}"))],
                    Lines = "li",
                    OnLine = { ["a"] = "." },
                    PageCounter = "page",
                }
            )
        );
        Assert.Equal((true, 0, 40), (IsTrusted, Failures, Items.Length));
    }
}
