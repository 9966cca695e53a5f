namespace SpiderHost.Engine.Tests;

public class CrawlerTests : TempFolder
{
    private readonly TestSite _site = new TestSite().On("*", visit =>
        visit.Path == "/gone" ? Reply.Status(404) : visit.Path
    );

    [Fact]
    public async Task Crawls_run_at_once_and_again_and_share_nothing()
    {
        var (few, many) = (Crawler.Run<Counting>(Options(3)), Crawler.Run<Counting>(Options(40)));
        var runs = await Task.WhenAll(Numbers(few), Numbers(many), Numbers(few));
        Assert.Equal([UpTo(3), UpTo(40), UpTo(3)], runs);
        Assert.Equal(UpTo(3), await Numbers(few));
    }

    [Fact]
    public async Task Leaving_the_loop_stops_the_crawl_and_a_job_folder_goes_on_after_the_last_item_given()
    {
        var items = Crawler.Run<Counting>(Options(200, this["job"]));
        Assert.Equal(UpTo(5), await Numbers(items.Take(5)));
        Assert.Equal(UpTo(200)[5..], await Numbers(items));
        Assert.Empty(await Numbers(items));
    }

    [Fact]
    public async Task Cancelling_ends_an_endless_crawl()
    {
        using var cancel = new CancellationTokenSource();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () =>
        {
            await foreach (var _ in Crawler.Run<Counting>(Options(int.MaxValue), cancel.Token))
                await cancel.CancelAsync();
        });
    }

    [Theory]
    [InlineData("other", "{site}/", "url")]
    [InlineData("url", "{site}/gone", "HTTP 404")]
    public async Task A_crawl_that_cannot_start_or_be_trusted_throws(string argument, string value, string reason)
    {
        var options = Options(1);
        options.Arguments.Remove("url");
        options.Arguments[argument] = value.Replace("{site}", _site.Origin);
        Assert.Contains(
            reason,
            (await Assert.ThrowsAsync<CrawlException>(() => Numbers(Crawler.Run<Counting>(options)))).Message
        );
    }

    [Fact]
    public async Task The_programs_logger_gets_no_password()
    {
        var log = new MemoryLog();
        var options = new CrawlOptions
        {
            Log = log.Logger,
            Arguments = { ["url"] = _site.Url("/gone").Replace("//", "//me:hunter22@") },
        };
        var error = await Assert.ThrowsAsync<CrawlException>(() => Numbers(Crawler.Run<Counting>(options)));
        Assert.Contains("/gone", log.ToString());
        Assert.DoesNotContain("hunter22", $"{log} {error}");
    }

    protected override void Cleanup() => _site.Dispose();

    private static int[] UpTo(int count) => [.. Enumerable.Range(1, count)];

    private static Task<int[]> Numbers(IAsyncEnumerable<Item> items) =>
        items.Select(item => item.Get<int>("n")).ToArrayAsync().AsTask().WaitAsync(Wait.Deadline);

    private CrawlOptions Options(int count, string job = null) =>
        new()
        {
            Arguments = { ["url"] = _site.Url(), ["count"] = $"{count}" },
            Settings = { ["DEPTH_LIMIT"] = "0" },
            JobFolder = job,
        };

    private sealed class Counting : Spider
    {
        protected override IEnumerable<string> StartUrls => [Arg("url")];

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            var n = State.Increment("pages");
            yield return new { n };
            yield return response.Follow(n < Arg("count", 0) ? $"/{n}" : null);
        }
    }
}
