namespace SpiderHost.Engine.Tests;

public sealed class IncompletePageTests : ShopCrawl
{
    private string[] Rows => [.. Items.Order()];

    [Theory]
    [InlineData("price")]
    [InlineData("required price")]
    [InlineData("title")]
    [InlineData("Lines")]
    [InlineData("DetailUrl")]
    [InlineData("NextUrl")]
    public async Task A_repaired_query_fills_in_a_finished_job(string broken)
    {
        OpenShop(products: 45);
        await Crawl(new SiteSpider(SiteWith(broken: null)));
        var whole = Rows;

        NextDay();
        await Crawl(new SiteSpider(SiteWith(broken)));
        Assert.NotEqual(whole, Rows);

        var asked = Shop.Requests;
        await Reread(SiteWith(broken: null), "repaired");
        Assert.Equal(whole, Rows);
        Assert.True(IsTrusted, string.Join('\n', Report.Problems));
        Assert.All(Report.FillRates, rate => Assert.Equal((45, 45), (rate.Filled, rate.Items)));
        if (broken is "price" or "required price" or "title")
            Assert.Equal(asked, Shop.Requests);
    }

    [Fact]
    public async Task Pages_that_were_too_large_to_keep_are_downloaded_again()
    {
        OpenShop(products: 45);
        await Crawl(new SiteSpider(SiteWith("title")), "KeptPageMaxSize=1");
        await Reread(SiteWith(broken: null), "repaired");
        AssertWhole();
        Assert.DoesNotContain(Items, item => item.Contains("null"));
    }

    [Fact]
    public async Task With_the_same_code_the_site_is_asked_again()
    {
        OpenShop(products: 30);
        Shop.Fault = (visit, _) => TestShop.ProductOf(visit) == 7 ? (Reply)"<h1>Seven</h1><p class=sku>S7</p>" : null;
        await Crawl();
        Assert.Single(Items, item => item.Contains("null"));

        Shop.Heal();
        await Reread(Description, version: "");
        AssertWhole();
        Assert.DoesNotContain(Items, item => item.Contains("null"));
    }

    [Theory]
    [InlineData("price")]
    [InlineData("title")]
    public async Task A_reload_that_changes_the_field_reads_its_pages_again(string broken)
    {
        OpenShop(products: 100);
        Shop.Fault = (_, number) =>
        {
            if (number == 50)
                Running.Reload(Running.Prepare(CodeOf(new SiteSpider(SiteWith(broken: null))), Plan().Settings));

            return null;
        };
        await Crawl(new SiteSpider(SiteWith(broken)));
        AssertWhole();
        Assert.DoesNotContain(Items, item => item.Contains("null"));
        Assert.Contains("pages again", Log.ToString());
    }

    [Fact]
    public async Task A_reload_that_leaves_the_field_alone_reads_nothing_again()
    {
        OpenShop(products: 60);
        Shop.Fault = (_, number) =>
        {
            if (number == 30)
                Running.Reload(Running.Prepare(CodeOf(new SiteSpider(SiteWith("price"))), Plan().Settings));

            return null;
        };
        await Crawl(new SiteSpider(SiteWith("price")));
        AssertWhole();
        Assert.DoesNotContain("pages again", Log.ToString());
    }

    [Fact]
    public async Task A_plain_spider_hands_repaired_values_to_the_pages_that_it_has_read()
    {
        OpenShop(products: 15);
        await Crawl(new CarryingSpider("b"));
        Assert.All(Items, item => Assert.Contains("'title':null", item));

        await Reread(new CarryingSpider("a"), "repaired");
        AssertWhole();
        Assert.All(Items, item => Assert.Contains("'title':'Product", item));
        Assert.Equal(15, Running.Store.State.Get<int>("products"));
    }

    private Site SiteWith(string broken)
    {
        string Query(string name, string query) =>
            broken?.EndsWith(name, StringComparison.Ordinal) == true ? ".gone" : query;
        var price = Field.Of(Query("price", ".price"));
        return new()
        {
            StartUrl = Site.Url(),
            Lines = Query("Lines", "li"),
            OnLine = { ["title"] = Query("title", "a") },
            DetailUrl = Query("DetailUrl", "a"),
            OnDetailPage =
            {
                ["name"] = "h1",
                ["sku"] = ".sku",
                ["price"] = broken == "required price" ? price.Required() : price,
            },
            NextUrl = Query("NextUrl", "a.next"),
        };
    }

    private Task Reread(Site site, string version) => Reread(new SiteSpider(site), version);

    private async Task Reread(Spider spider, string version)
    {
        var plan = Adjust(Plan()) with { RereadsIncomplete = true };
        await Run(plan, CodeOf(spider) with { Version = version });
    }

    private sealed class CarryingSpider(string titleQuery) : RootSpider
    {
        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            foreach (var line in response.Css("li"))
                yield return response
                    .Follow(line.Css("a").Attr("href"), Product)
                    .WithField("title", line.Css(titleQuery).Text());
        }

        private async IAsyncEnumerable<object> Product(Response response)
        {
            State.Increment("products");
            yield return new { sku = response.Css(".sku").Text() };
        }
    }
}
