using Confluent.Kafka;

namespace SpiderHost.Cli.Tests.Sharing;

public class QueueTests : UserFolder
{
    private const string Scraper = """run scraper -a config={"h":"h1"} -s QueueIdleTime=1 -a page=""";

    private static readonly string[] Pages = [.. Enumerable.Range(0, 30).Select(n => $"/{n}").Order()];

    public QueueTests() =>
        Site.On("/", string.Concat(Pages.Select(page => $"<a href={page}>x</a>")))
            .On("*", visit => $"<h1>{visit.Path}{visit.Body}</h1>");

    [Theory]
    [InlineData("list")]
    [InlineData("stream")]
    public async Task The_extractor_feeds_two_scrapers_through_Redis(string kind)
    {
        var redis = await Own(new RedisProcess()).Start();
        await Run($"run url-extractor -a root={Site.Url()} -o {redis.Url($"links?as={kind}")}");
        var scrapers = await Task.WhenAll(
            Run($"{Scraper}{redis.Url("links")}"),
            Run($"{Scraper}@{redis.Url("links")}")
        );
        Assert.Equal(Pages, Values(scrapers.SelectMany(scraper => scraper.Lines), "h").Order());
        Assert.Equal(
            "0",
            (
                await redis.Command(
                    kind == "list" ? ["EXISTS", "links", "{links}:in-hand"] : ["XPENDING", "links", "scraper"]
                )
            )[0]
        );
    }

    [Fact]
    public async Task Messages_are_read_as_scrapy_redis_users_push_them_a_bad_one_is_recorded_and_ids_are_stable()
    {
        var redis = await Own(new RedisProcess()).Start();
        await redis.Command(
            "RPUSH",
            "urls",
            Site.Url("/1"),
            "{broken",
            $$"""{"url": "{{Site.Url("/2")}}", "method": "POST", "q": "x", "meta": {"cut": "\ud83d"} }""",
            """{"id": 1}""",
            "file:///etc/hostname"
        );
        await Run($"{Scraper}{redis.Url("urls")} -o {redis.Url("items")} --job j");
        var items = await redis.Command("LRANGE", "items", "0", "-1");
        Assert.Equal(["/1", "/2q=x"], Values(items, "h").Order());
        Assert.Equal(3, (await Run("jobs j --failures")).Lines.Length);

        await Run($"export j -O {redis.Url("items")}");
        Assert.Equal(items, await redis.Command("LRANGE", "items", "0", "-1"));
        Assert.Equal(2, Values(items, "_id").Distinct().Count());
    }

    [Fact]
    public async Task A_job_takes_only_what_it_is_about_to_crawl_and_a_kill_loses_no_message()
    {
        var redis = await Own(new RedisProcess()).Start();
        await redis.Command(["RPUSH", "urls", .. Enumerable.Range(0, 500).Select(n => Site.Url($"/{n}"))]);
        var command = $"{Scraper}{redis.Url("urls")} --job j -O items.jsonl -s WorkerLease=1";
        var slow = Start($"{command} -s DOWNLOAD_DELAY=0.2");
        await Wait.Until(() => Site.Targets.Count >= 5);
        await slow.Signal("KILL");
        Assert.InRange(int.Parse((await redis.Command("LLEN", "urls"))[0], null), 400, 495);
        await Run($"{command} -s QueueIdleTime=3");
        Assert.Equal(500, Values(Lines("items.jsonl"), "h").Distinct().Count());
        Assert.Equal(500, Lines("items.jsonl").Length);
    }

    [Fact]
    public async Task The_chain_runs_over_Kafka_with_kcat_at_both_ends()
    {
        Needs.Program("kcat", "kcat");
        using var cluster = new AdminClientBuilder([new("test.mock.num.brokers", "1")])
            .SetLogHandler((_, _) => { })
            .Build();
        var broker = cluster.GetMetadata(Wait.Deadline).Brokers.Select(each => $"{each.Host}:{each.Port}").Single();
        await Run($"run url-extractor -a root={Site.Url()} -o kafka://{broker}/links");
        await Shell($"printf '%s\\n' {Site.Url("/outside")} nonsense | kcat -P -b {broker} -t links");

        var scrape = $"{Scraper}kafka://{broker}/links?group=g -o kafka://{broker}/items -s WorkerLease=6";
        Assert.Contains("1 failed", (await Run(scrape)).Errors);
        Assert.Contains("0 items", (await Run(scrape)).Errors);
        var messages = (await Shell($"kcat -C -e -q -b {broker} -t items -f '%k %s\\n'"))
            .Lines.Select(line => line.Split(' ', 2))
            .ToList();
        Assert.Equal(Pages.Append("/outside").Order(), Values(messages.Select(message => message[1]), "h").Order());
        Assert.Equal(31, messages.DistinctBy(message => message[0]).Count());
    }

    [Fact]
    public async Task Kafkas_library_is_not_loaded_for_Redis()
    {
        var redis = await Own(new RedisProcess()).Start();
        await redis.Command("RPUSH", "urls", Site.Url("/1"));
        var run = Start($"{Scraper}{redis.Url("urls")} -s QueueIdleTime=0");
        await Wait.Until(() => run.Lines.Length == 1);
        Assert.DoesNotContain(
            "kafka",
            await File.ReadAllTextAsync($"/proc/{run.Id}/maps"),
            StringComparison.OrdinalIgnoreCase
        );
    }

    [Fact]
    public async Task A_target_that_cannot_work_is_refused_before_the_crawl()
    {
        var redis = await Own(new RedisProcess()).Start();
        var command = $"run url-extractor -a root={Site.Url()}";
        Assert.Contains(
            "has no database 99",
            (await Run($"{command} --job {redis.Url("j?db=99")}", exitCode: 2)).Errors
        );
        Assert.Contains(
            "cannot be replaced",
            (await Run($"{command} -O kafka://127.0.0.1:{redis.Port}/t", exitCode: 2)).Errors
        );
        Assert.Contains(
            "needs a user",
            (await Run($"{command} -o kafka://127.0.0.1:{redis.Port}/t?sasl=plain", exitCode: 2)).Errors
        );
        Assert.Empty(Site.Targets);
    }
}
