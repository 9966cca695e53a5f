namespace SpiderHost.Connectors.Tests;

public class QueueTargetTests : QueueCrawl
{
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
