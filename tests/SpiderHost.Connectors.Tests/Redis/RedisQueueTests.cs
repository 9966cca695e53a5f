namespace SpiderHost.Connectors.Tests.Redis;

public class RedisQueueTests : QueueCrawl
{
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
    public async Task A_URL_that_is_pushed_again_is_crawled_again_and_a_message_that_is_delivered_again_is_not()
    {
        var redis = await Own(new RedisProcess()).Start();
        var published = $$"""{"url": "{{Site.Url("/2")}}", "_id": "{{Guid.NewGuid():N}}-1"}""";
        var filtered = $$"""{"url": "{{Site.Url("/3")}}", "dont_filter": false}""";
        await redis.Command("RPUSH", "urls", Site.Url("/1"), Site.Url("/1"), published, published, filtered, filtered);

        // A message that was taken and not acknowledged waits in this set.
        string[] abandon = ["ZADD", "{urls}:in-hand", "0", $"{Guid.NewGuid():N}{Site.Url("/4")}"];
        await redis.Command(abandon);
        var run = Start($"{Scraper}{redis.Url("urls")} -s QueueIdleTime=0");
        await Wait.Until(() => run.Lines.Length == 5);
        await redis.Command(abandon);
        await redis.Command("RPUSH", "urls", Site.Url("/1"));
        await Wait.Until(() => Values(run.Lines, "h").Count(path => path == "/1") == 3);
        Assert.Equal(["/1", "/1", "/1", "/2", "/3", "/4"], Values(run.Lines, "h").Order());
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
}
