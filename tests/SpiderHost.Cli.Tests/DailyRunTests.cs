using System.Text.Json;

namespace SpiderHost.Cli.Tests;

public class DailyRunTests : Serving.Served
{
    private const int Days = 6;

    /// <summary>The variable TEST_SEEDS asks for a longer run.</summary>
    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(1, int.Parse(Environment.GetEnvironmentVariable("TEST_SEEDS") ?? "3", null))];

    private TestSite ShopSite => field ??= Own(new TestSite());

    private string RunShop => $"run shop -a url={ShopSite.Url()} -s RetryTimes=0 -s WorkerLease=1";

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task The_changes_of_all_days_add_up_to_the_site(int seed)
    {
        var random = new Random(seed);
        var shop = OpenShop(products: 70, categories: 11);
        var redis = seed % 3 == 0 ? await Own(new RedisProcess()).Start() : null;
        var command = $"{RunShop} -o changes.jsonl?changes=true -s SkipFinishedDetails={seed % 2 == 0}";
        for (var day = 0; day <= Days; day++)
        {
            shop.Edit(random);
            shop.Edit(random);
            var (broken, kind) = (random.Next(11), day == Days ? -1 : random.Next(4));
            var (asked, killAt) = (
                ShopSite.Visits.Count,
                day < Days && random.Next(3) == 0 ? random.Next(5, 110) : int.MaxValue
            );
            shop.Fault = visit =>
                kind switch
                {
                    0 when visit.Path == $"/c/{broken}" && visit.Query("page") is not null => Reply.Status(500),
                    1 when visit.Path.EndsWith($"S{broken}", StringComparison.Ordinal) => Reply.Status(500),
                    2 when ShopSite.Visits.Count - asked > 20 + broken => Reply.Status(404),
                    _ => null,
                };

            var job = redis?.Url($"day{day}") ?? $"day{day}";
            var written = Lines("changes.jsonl").Length;
            bool hasEnded;
            using (var run = Start($"{command} --job {job}"))
            {
                // A kill comes in the crawl, or else as the changes are being written.
                await Wait.Until(() =>
                    run.HasExited
                    || (
                        killAt < int.MaxValue
                        && (
                            ShopSite.Visits.Count - asked >= killAt
                            || (redis is null && Lines("changes.jsonl").Length > written)
                        )
                    )
                );
                hasEnded = run.HasExited;
                if (hasEnded)
                    Assert.True((await run.Exit(null)).ExitCode is 0 || (day < Days && run.ExitCode == 1), run.Errors);
            }

            if (!hasEnded && (redis is not null || random.Next(2) == 0))
                await Start($"{command} --job {job}").Exit(null);

            AssertNothingFalseIsRemoved(shop, Lines("changes.jsonl").Skip(written), hasEnded);
        }

        Assert.Equal(
            shop.Products.Select(product => $"{product.Sku} {product.Price}").Order(),
            Replay().Select(each => $"{each.Key} {each.Value}").Order()
        );
    }

    [Fact]
    public async Task Diff_shows_a_job_or_two_for_a_person_or_an_output()
    {
        var shop = OpenShop(products: 3, categories: 1);
        Assert.Contains("3 new, 0 changed, 0 removed", (await Run($"{RunShop} --job first")).Errors);
        shop.Products.RemoveAt(0);
        await Run($"{RunShop} --job second");
        shop.Products[0].Price = 7;
        Assert.Contains("0 new, 1 changed, 0 removed since second", (await Run($"{RunShop} --job third")).Errors);

        Assert.Equal(["~ sku: \"S2\"", "    price: \"2\" -> \"7\""], (await Run("diff")).Lines);
        await Run("diff first third -O d.csv?fields=sku");
        Assert.Equal(
            ["_change,sku,_before", "changed,S2,\"{\"\"price\"\":\"\"2\"\"}\"", "removed,S3,"],
            Lines("d.csv")
        );
        Assert.Equal(["S3"], Values((await Run("export second -o -?changes=true")).Lines, "sku"));
    }

    [Fact]
    public async Task The_server_reports_the_changes_and_a_JSON_spider_gets_the_last_good_run()
    {
        Write(
            "spiders/s.json",
            """
            { "startUrl": "{url}?since={lastGoodRun=never}", "detailUrl": "a", "onDetailPage": { "title": "h1" },
              "settings": { "ItemKey": "title" } }
            """
        );
        Write("spiderhost.json", $$"""{ "server": { "webhook": "{{Site.Url("/hook")}}" } }""");
        await Serve();
        foreach (var (id, added) in new[] { ("one", 2), ("two", 0) })
        {
            await Schedule(id);
            Assert.Equal(added, (int)(await Reaches(id, "finished"))["changes"]["new"]);
            await Wait.Until(() =>
                Site.Visits.Any(visit => visit.Path == "/hook" && visit.Body.Contains($"{added} new, 0 changed"))
            );
            Assert.Contains($"change=\"new\"}} {added}", await Http.GetStringAsync("metrics"));
        }

        Assert.Equal(
            ["never", "20"],
            Site.Visits.Where(visit => visit.Path == "/")
                .Select(visit => visit.Query("since"))
                .Select(since => since == "never" ? since : since[..2])
        );
    }

    private static void AssertNothingFalseIsRemoved(EditedShop shop, IEnumerable<string> lines, bool areWhole)
    {
        foreach (var change in areWhole ? lines.Select(line => JsonElement.Parse(line)) : [])
        {
            if (change.GetProperty("_change").GetString() == "removed")
                Assert.DoesNotContain(shop.Products, product => product.Sku == change.GetProperty("sku").GetString());
        }
    }

    private EditedShop OpenShop(int products, int categories)
    {
        Write("spiders/shop.json", EditedShop.Json);
        return new EditedShop(ShopSite, products, categories);
    }

    /// <summary>Applies each change, which must fit what those before it have left.</summary>
    private Dictionary<string, string> Replay()
    {
        var prices = new Dictionary<string, string>();
        foreach (var change in Lines("changes.jsonl").Select(line => JsonElement.Parse(line)))
        {
            var (sku, price) = (change.GetProperty("sku").GetString(), change.GetProperty("price").GetString());
            var kind = change.GetProperty("_change").GetString();
            var before = kind switch
            {
                "new" => null,
                "changed" => change.GetProperty("_before").GetProperty("price").GetString(),
                _ => price,
            };
            Assert.Equal(before, prices.GetValueOrDefault(sku));
            if (kind == "removed")
                prices.Remove(sku);
            else
                prices[sku] = price;
        }

        return prices;
    }
}
