namespace SpiderHost.Browser.Tests;

/// <summary>The base of tests that crawl with a real Chromium.</summary>
public abstract class BrowserCrawl : TestCrawl
{
    protected const string Always = "Render=always";

    protected BrowserCrawl()
    {
        Variables["PATH"] = Path.GetDirectoryName(Needs.Program("chromium", "chromium"));
        Adjust = plan => plan with { Browser = crawl => new ChromiumRenderer(crawl) };
    }

    protected static Reply Scripted(string script, string html = "") => $"<body>{html}<script>{script}</script>";

    /// <summary>A script that adds to the page at once.</summary>
    protected static string Add(string html) => $"document.body.insertAdjacentHTML('beforeend', `{html}`)";

    protected static string AddAfter(int milliseconds, string html) => $"setTimeout(() => {Add(html)}, {milliseconds})";

    /// <summary>Renders the request, and gives the response that its callback got.</summary>
    protected async Task<Response> Render(Request request, params string[] settings)
    {
        Response got = null;
        await Run(new PlainSpider(page => (got = page) is null ? page : null, request), [Always, .. settings]);
        return got;
    }

    /// <summary>A site at the root with an item for each li.</summary>
    protected Site List(params PageStep[] steps) =>
        new()
        {
            StartUrl = Site.Url(),
            StartRequest = new() { Steps = steps },
            Lines = "li",
            OnLine = { ["n"] = "." },
            NextUrl = "a.next",
        };

    protected void AssertLines(int count) => AssertItems([.. Enumerable.Range(1, count).Select(n => $"{{'n':'{n}'}}")]);

    protected void AssertNote(string part) =>
        Assert.Contains(Report.Diagnostics, finding => finding.Description.Contains(part));

    protected Request At(string path = "/") => new(Site.Url(path));
}
