using System.Collections.Concurrent;
using SpiderHost.Rendering;

namespace SpiderHost.Browser.Tests;

public class AutoTests : BrowserCrawl
{
    private const string Auto = "Render=auto";

    private static readonly string Prose = $"<div>{string.Concat(Enumerable.Repeat("Some words. ", 30))}</div>";

    [Fact]
    public async Task After_giving_up_it_says_so_and_still_renders_an_app_shell()
    {
        var browser = new IdleBrowser();
        Adjust = plan => plan with { Browser = _ => browser };
        Site.On("*", Scripted("", Prose)).On("/20", Scripted("", "<div id=app></div>"));
        var urls = Enumerable.Range(1, 20).Select(n => Site.Url($"/{n}"));
        await Run(new Site { StartUrls = [.. urls], OnDetailPage = { ["p"] = "p" } }, Auto, "ConcurrentRequests=1");
        Assert.Contains(Site.Url("/20"), browser.Rendered);
        AssertNote("were not rendered");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_template_that_is_not_filled_in_is_rendered(bool hasSite)
    {
        Site.On("/", Scripted("title.textContent = 'Lamp'", "<h1 id=title>{{ name }}</h1>" + Prose));
        await (
            hasSite
                ? Run(new Site { StartUrl = Site.Url(), OnDetailPage = { ["h"] = "h1" } }, Auto)
                : Run(page => new { h = page.Css("h1").Text() }, Auto)
        );
        AssertItems("{'h':'Lamp'}");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_app_shell_is_rendered_though_one_query_matches(bool hasSite)
    {
        Site.On("/", Scripted(Add("<p>5</p>"), "<h1>Shop</h1><div id=app></div>"));
        await (
            hasSite
                ? Run(new Site { StartUrl = Site.Url(), OnDetailPage = { ["h"] = "h1", ["p"] = "p" } }, Auto)
                : Run(page => new { h = page.Css("h1").Text(), p = page.Css("p").Text() }, Auto)
        );
        AssertItems("{'h':'Shop','p':'5'}");
    }

    private sealed class IdleBrowser : IRenderer
    {
        public ConcurrentQueue<string> Rendered { get; } = [];

        public async Task<Response> Render(RenderRequest order, CancellationToken cancellation)
        {
            Rendered.Enqueue(order.Document.Url);
            var page = order.Document.For(order.Request);
            page.RenderResult = new();
            return page;
        }

        public void Dispose() { }
    }
}
