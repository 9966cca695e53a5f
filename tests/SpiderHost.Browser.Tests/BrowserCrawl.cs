namespace SpiderHost.Browser.Tests;

/// <summary>The base of tests that crawl with a real Chromium.</summary>
public abstract class BrowserCrawl : TestCrawl
{
    protected const string Always = "Render=always";

    protected BrowserCrawl()
    {
        Variables["PATH"] = Path.GetDirectoryName(Needs.Program("chromium", "chromium"));
        Adjust = plan => plan with { Browser = crawl => new Chromium(crawl) };
    }

    protected static Reply Scripted(string script, string html = "") => $"<body>{html}<script>{script}</script>";

    /// <summary>Renders the request, and gives the response that its callback got.</summary>
    protected async Task<Response> Draw(Request request, params string[] settings)
    {
        Response got = null;
        await Run(new PlainSpider(page => (got = page) is null ? page : null, request), [Always, .. settings]);
        return got;
    }

    protected Request At(string path = "/") => new(Site.Url(path));
}
