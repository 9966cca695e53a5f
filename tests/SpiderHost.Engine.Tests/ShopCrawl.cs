using System.Text.Json;
using SpiderHost.Engine.Connections;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

/// <summary>The base of tests in which a shop goes wrong. A host's rests are short.</summary>
public abstract class ShopCrawl : TestCrawl
{
    private string[] _outputs = [];
    private bool _retriesFailures;

    protected ShopCrawl() =>
        Adjust = plan =>
            plan with
            {
                RetriesFailures = _retriesFailures,
                HistoryFile = Folder["history.json"],
                DetailsFolder = Folder["details"],
                Outputs =
                [
                    .. plan.Outputs,
                    .. _outputs.Select(each => OutputTarget.Parse(Folder[each[3..]], each[1] == 'O')),
                ],
            };

    protected TestShop Shop { get; private set; }

    protected Site Description { get; set; }

    protected long Failures => Report.Failures.Sum(group => group.Count);

    protected bool IsTrusted => Report.ExitCode == ExitCode.Finished;

    protected string[] Skus =>
        [.. Folder.Lines("items.jsonl").Select(line => JsonElement.Parse(line).GetProperty("sku").GetString()).Order()];

    protected void OpenShop(int products, int perPage = 20)
    {
        Shop = new TestShop(Site, products, perPage);
        Description = ShopSite(new() { ["sku"] = ".sku", ["price"] = ".price" });
    }

    protected Site ShopSite(Dictionary<string, Field> details)
    {
        var site = new Site
        {
            StartUrl = Site.Url(),
            Lines = "li",
            OnLine = { ["title"] = "a" },
            DetailUrl = "a",
            NextUrl = "a.next",
        };
        foreach (var (name, field) in details)
            site.OnDetailPage[name] = field;
        return site;
    }

    /// <summary>Outputs beside items.jsonl, each as "-o NAME" or "-O NAME".</summary>
    protected void WriteTo(params string[] outputs) => _outputs = outputs;

    protected Task Crawl(params string[] settings) => Crawl(new SiteSpider(Description), settings);

    protected Task Crawl(Spider spider, params string[] settings) =>
        Run(spider, ["CircuitBreakerRest=0.01", "CircuitBreakerMaxRests=2", .. settings]);

    protected async Task RetryFailed(params string[] settings)
    {
        _retriesFailures = true;
        await Crawl(settings);
        _retriesFailures = false;
    }

    protected void NextDay()
    {
        ForgetJob();
        File.Delete(Folder["items.jsonl"]);
    }

    protected void AssertWhole()
    {
        Assert.Equal((true, 0), (IsTrusted, Failures));
        Assert.Equal(Shop.AllSkus, Skus);
    }
}
