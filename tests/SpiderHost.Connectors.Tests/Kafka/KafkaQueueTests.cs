using Confluent.Kafka;

namespace SpiderHost.Connectors.Tests.Kafka;

public class KafkaQueueTests : QueueCrawl
{
    [Fact]
    public async Task The_chain_runs_over_Kafka_with_kcat_at_both_ends()
    {
        Needs.Program("kcat", "kcat");
        using var cluster = new AdminClientBuilder([new("test.mock.num.brokers", "1")])
            .SetLogHandler((_, _) => { })
            .Build();
        var broker = cluster.GetMetadata(Wait.Deadline).Brokers.Select(each => $"{each.Host}:{each.Port}").Single();
        await Run($"run url-extractor -a root={Site.Url()} -o kafka://{broker}/links");
        await Shell($"printf '%s\\n' {Site.Url("/outside")} {Site.Url("/1")} nonsense | kcat -P -b {broker} -t links");

        var scrape = $"{Scraper}kafka://{broker}/links?group=g -o kafka://{broker}/items -s WorkerLease=6";
        Assert.Contains("1 failed", (await Run(scrape)).Errors);
        Assert.Contains("0 items", (await Run(scrape)).Errors);
        var messages = (await Shell($"kcat -C -e -q -b {broker} -t items -f '%k %s\\n'"))
            .Lines.Select(line => line.Split(' ', 2))
            .ToList();
        Assert.Equal(
            Pages.Concat(["/outside", "/1"]).Order(),
            Values(messages.Select(message => message[1]), "h").Order()
        );
        Assert.Equal(32, messages.DistinctBy(message => message[0]).Count());
    }

    [Fact]
    public async Task An_item_that_is_too_large_is_set_aside_and_the_rest_are_published_once()
    {
        Needs.Program("kcat", "kcat");
        using var cluster = new AdminClientBuilder([new("test.mock.num.brokers", "1")])
            .SetLogHandler((_, _) => { })
            .Build();
        var broker = cluster.GetMetadata(Wait.Deadline).Brokers.Select(each => $"{each.Host}:{each.Port}").Single();
        var large = $"{{'n':'{new string('x', 1 << 20)}'}}";
        using var output = new FedOutput($"kafka://{broker}/items", this);
        output.Send(large).Send($"{{'n':1}}\n{large}\n{{'n':2}}").Resume().Complete();
        Assert.Equal(["1", "2"], Values((await Shell($"kcat -C -e -q -b {broker} -t items")).Lines, "n").Order());
        Assert.Equal([1m, 3m], output.SetAside.Select(line => line["id"]));
        Assert.Contains("message.max.bytes", $"{output.Log}");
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
}
