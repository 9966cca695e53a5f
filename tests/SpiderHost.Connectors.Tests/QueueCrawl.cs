namespace SpiderHost.Connectors.Tests;

/// <summary>The base of the queues' tests: a site of 30 pages, and a scraper to feed with their URLs.</summary>
public abstract class QueueCrawl : UserFolder
{
    protected const string Scraper = """run scraper -a config={"h":"h1"} -s QueueIdleTime=1 -a page=""";

    protected static readonly string[] Pages = [.. Enumerable.Range(0, 30).Select(n => $"/{n}").Order()];

    protected QueueCrawl() =>
        Site.On("/", string.Concat(Pages.Select(page => $"<a href={page}>x</a>")))
            .On("*", visit => $"<h1>{visit.Path}{visit.Body}</h1>");
}
