using SpiderHost.Practice;

namespace SpiderHost.Browser.Tests;

public class PracticeAppTests : BrowserCrawl
{
    [Theory]
    [InlineData("late", "always", 33)]
    [InlineData("late", "auto", 3)]
    [InlineData("moved", "auto", 3)]
    [InlineData("scroll", "never", 1)]
    [InlineData("more", "never", 1)]
    public async Task A_script_rendered_listing_gives_every_product(string page, string mode, int rendered)
    {
        await using var practice = await PracticeSite.Start();
        var site = new Site
        {
            StartUrl = $"{practice.Origin}/app/{page}",
            StartRequest = new()
            {
                Steps = page switch
                {
                    "scroll" => [PageStep.ScrollToEnd()],
                    "more" => [PageStep.ClickUntilGone("#more")],
                    _ => [],
                },
            },
            Lines = "article.product",
            DetailUrl = "h3 a",
            OnDetailPage = { ["sku"] = Field.Label("SKU") },
            NextUrl = "li.next a",
        };
        await Run(site, $"Render={mode}", "RenderWait=60");
        AssertItems([.. ShopPages.Products.Select(product => $"{{'sku':'{product.Sku}'}}")]);
        Assert.Equal(rendered, Stat("browser/page_count"));
    }

    [Fact]
    public async Task Several_tabs_scroll_at_once()
    {
        await using var practice = await PracticeSite.Start();
        var requests = Enumerable
            .Range(1, 3)
            .Select(n =>
                new Request($"{practice.Origin}/app/scroll?n={n}").WithSteps(
                    PageStep.WaitFor("footer"),
                    PageStep.ScrollToEnd()
                )
            );
        await Run(
            new PlainSpider(
                page => new { lines = page.Css("article").Count, replies = page.JsonReplies.Count },
                requests
            )
        );
        AssertItems([.. Enumerable.Repeat("{'lines':30,'replies':3}", 3)]);
    }

    [Fact]
    public async Task A_login_in_the_browser_serves_requests_without_it()
    {
        await using var practice = await PracticeSite.Start();
        await Run(new Member(practice.Origin));
        AssertItems("{'title':'Your account','IsRendered':false}");
    }

    [Fact]
    public async Task A_JavaScript_redirect_is_in_the_chain()
    {
        await using var practice = await PracticeSite.Start();
        Site.On("/", Reply.Redirect($"{practice.Origin}/app/moved", 301));
        var page = await Render(At() with { WaitFor = "article" });
        Assert.Equal($"{practice.Origin}/app/late", page.Url);
        Assert.Equal(
            [new Redirect(Site.Url(), 301), new Redirect($"{practice.Origin}/app/moved", 200)],
            page.Redirects
        );
    }

    private sealed class Member(string origin) : Spider
    {
        protected override IEnumerable<string> StartUrls => [$"{origin}/app/account"];

        protected override Task LogIn() =>
            Fetch(
                new Request($"{origin}/app/login") { WaitFor = "h1:contains('account')" }.WithSteps(
                    PageStep.Type("#password", "right"),
                    PageStep.Click("//button[. = 'Log in']")
                )
            );

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return new { title = response.Css("h1").Text(), response.IsRendered };
        }
    }
}
