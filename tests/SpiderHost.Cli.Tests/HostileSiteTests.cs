using System.Text.Json;

namespace SpiderHost.Cli.Tests;

public class HostileSiteTests : UserFolder
{
    private const int FaultyRuns = 3;

    private static readonly Reply[] Faults =
    [
        Reply.Status(403),
        Reply.Status(503),
        Reply.Status(200) with
        {
            ClaimedLength = 9,
            Then = After.Reset,
        },
        "<p>Are you human?</p>",
        "<h1>Odota hetki</h1><p>Tarkistamme selaimesi</p>",
    ];

    /// <summary>The variable TEST_SEEDS asks for a longer run.</summary>
    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(1, int.Parse(Environment.GetEnvironmentVariable("TEST_SEEDS") ?? "4", null))];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Whatever_the_site_does_each_record_ends_up_once_and_no_poor_run_passes(int seed)
    {
        var random = new Random(seed);
        var shop = new TestShop(Site, products: random.Next(80, 300), perPage: random.Next(10, 60));
        var job = seed % 4 == 0 ? (await Own(new RedisProcess()).Start()).Url("job") : "job";
        Write("spiders/shop.json", TestShop.Json);
        Write("b.csv", "title,sku,price\nold,old,old\n");
        var command =
            $"run shop -a url={Site.Url()} --job {job} -o a.jsonl -O b.csv -o c.json -o d.sqlite -o e.sqlite?key=title "
            + "-s CircuitBreakerRest=0.01 -s CircuitBreakerMaxRests=2 -s RetryDelay=0 -s WorkerLease=1";
        var resume = $"resume {job} --failed";

        for (var round = 0; round < FaultyRuns; round++)
        {
            var fault = Faults[random.Next(Faults.Length)];
            var from = shop.Requests + random.Next(3, shop.Products / 2);
            var until = random.Next(3) == 0 ? from + random.Next(6, 80) : int.MaxValue;
            var killAt = random.Next(2) == 0 ? shop.Requests + random.Next(2, shop.Products) : int.MaxValue;
            shop.Fault = (_, number) => number >= from && number < until ? fault : null;
            using var run = Start(round == 0 ? command : resume);
            await Wait.Until(() => run.HasExited || shop.Requests >= killAt);
            if (!run.HasExited)
                continue;

            Assert.True((await run.Exit(null)).ExitCode is 0 or 1, run.Errors);
            var whole = Values(Lines("a.jsonl"), "sku").Count(sku => sku.Length > 0);
            Assert.True(
                run.ExitCode == 1 || whole >= 0.85 * shop.Products,
                $"{whole} of {shop.Products}: {run.Errors}"
            );
        }

        shop.Heal();
        await Run(resume);
        Assert.Equal(shop.AllSkus, Values(Lines("a.jsonl"), "sku").Order());
        Assert.Equal(shop.AllSkus, Lines("b.csv").Skip(1).Select(row => row.Split(',')[1]).Order());
        Assert.Equal(
            shop.AllSkus,
            JsonElement.Parse(Read("c.json")).EnumerateArray().Select(item => $"{item.GetProperty("sku")}").Order()
        );
        Assert.Equal(shop.AllSkus, Values((await Run($"export {job}")).Lines, "sku").Order());
        foreach (var name in new[] { "d", "e" })
            Assert.Equal(
                shop.AllSkus,
                (
                    await Python(
                        $"import sqlite3; [print(r[0]) for r in sqlite3.connect('{name}.sqlite')"
                            + ".execute('SELECT sku FROM shop')]"
                    )
                ).Order()
            );
    }

    [Fact]
    public async Task The_way_back_in_the_manual_works_as_written()
    {
        CopyShipped("shop.csx");
        var section = File.ReadAllText($"{Needs.Repository}/docs/web.md").Split("## The way back")[1];
        var commands = section
            .Split("```")[1]
            .Split('\n')[1..^1]
            .Select(line => line.Split('#')[0].Trim()["spiderhost ".Length..])
            .ToList();
        await Run(commands[0]);
        var good = Read("shop.csv");
        Assert.Contains("spiderhost export shop-", (await Run(commands[1], exitCode: 1)).Errors);
        Assert.Equal(good, Read("shop.csv"));
        Assert.Contains("Are you human?", (await Run(commands[2])).Output);
        await Run(commands[3]);
        Assert.Equal(good.Split('\n').Order(), Read("shop.csv").Split('\n').Order());
    }
}
