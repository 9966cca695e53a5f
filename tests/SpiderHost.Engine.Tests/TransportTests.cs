using System.IO.Compression;
using Microsoft.Extensions.Time.Testing;

namespace SpiderHost.Engine.Tests;

public class TransportTests : TestCrawl
{
    private static readonly string Text = string.Join(' ', Enumerable.Range(0, 2000));

    [Fact]
    public async Task The_warm_up_runs_to_its_end() => Assert.Null(await Record.ExceptionAsync(Crawling.WarmUp.Start));

    [Theory]
    [InlineData("gzip", "gzip")]
    [InlineData("deflate", "zlib")]
    [InlineData("deflate", "deflate")]
    [InlineData("br", "br")]
    [InlineData("zstd", "zstd")]
    public async Task A_compressed_body_is_read_whole_or_tried_again(string header, string format)
    {
        var whole = new Reply(200, Compress(format, Text), $"Content-Encoding: {header}");
        Site.InTurn("/", whole with { Body = whole.Body[..(whole.Body.Length / 2)] }, whole);
        await Get(["/"]);
        AssertItems($"{{'text':'{Text}'}}");
        Assert.Equal(1, Stat("retry/count"));
    }

    [Theory]
    [InlineData(After.Close)]
    [InlineData(After.Reset)]
    public async Task A_body_cut_short_is_never_parsed(After ending)
    {
        Site.InTurn("/", (Reply)"half" with { ClaimedLength = 100, Then = ending }, "whole");
        await Get(["/"]);
        AssertItems("{'text':'whole'}");
    }

    [Fact]
    public async Task Each_attempt_of_a_POST_sends_the_whole_body()
    {
        Site.InTurn("/", Reply.Status(503), "ok");
        await Get([new Request(Site.Url()).WithJson(new { a = 1 })]);
        Assert.Equal(
            ["""{"a":1}""", """{"a":1}"""],
            Site.Visits.Where(visit => visit.Method == "POST").Select(visit => visit.Body)
        );
    }

    [Theory]
    [InlineData(500, "RetryTimes=3", 4)]
    [InlineData(500, "RetryEnabled=false", 1)]
    [InlineData(404, "RetryTimes=3", 1)]
    public async Task Retries_are_bounded_and_only_for_what_may_pass(int status, string setting, int attempts)
    {
        Site.On("/", Reply.Status(status));
        await Get(["/"], setting);
        Assert.Equal((attempts, $"HTTP {status}"), (Site.Count("/"), Assert.Single(Report.Failures).Cause));
    }

    [Fact]
    public async Task One_deadline_covers_the_body_too()
    {
        var clock = new FakeTimeProvider();
        Clock = clock;
        Site.On("/", (Reply)"ten bytes." with { ClaimedLength = 100, Then = After.Silence });
        var crawl = Get(["/"], "DownloadTimeout=30", "RetryTimes=0");
        await Wait.Until(() => Site.Count("/") == 1);
        clock.Advance(TimeSpan.FromSeconds(30));
        await crawl;
        Assert.Equal(FailureKind.Timeout, Assert.Single(Report.Failures).Kind);
    }

    [Fact]
    public async Task Header_lines_that_are_malformed_are_skipped_on_every_response_of_a_connection()
    {
        Site.On("*", ((Reply)"page").With("no colon here", "Bad Name: 1", "X-Good: 1"));
        await Run(page => new object[] { new { good = page.Headers["X-Good"] }, page.Follow("/2") }, "RetryTimes=0");
        AssertItems("{'good':'1'}", "{'good':'1'}");
    }

    [Fact]
    public async Task Each_fault_has_its_kind()
    {
        Site.On("/headers", Reply.Status(200, $"X: {new string('x', 200_000)}"))
            .On("/deep", string.Concat(Enumerable.Repeat("<div>", 50_000)));
        string[] urls =
        [
            "http://absent.test/",
            $"http://127.0.0.1:{ChildProcess.FreePort()}/",
            Site.Url("/headers"),
            Site.Url("/deep"),
            Site.Url($"/{new string('u', 40_000)}"),
            "ftp://example.test/",
            "example.test/no-scheme",
        ];
        await Get([.. urls.Select(url => new Request(url))]);
        Assert.Equal(
            [(FailureKind.Dns, 1), (FailureKind.Connection, 1), (FailureKind.TooLarge, 3), (FailureKind.Refused, 2L)],
            Report
                .Failures.GroupBy(group => group.Kind)
                .Select(kind => (kind.Key, kind.Sum(group => group.Count)))
                .Order()
        );
    }

    [Fact]
    public async Task The_size_limit_counts_after_decompression()
    {
        Site.On("/", new Reply(200, Compress("gzip", new string('x', 5_000_000)), "Content-Encoding: gzip"));
        await Get(["/"], "DOWNLOAD_MAXSIZE=100000");
        Assert.Equal((FailureKind.TooLarge, 1), (Assert.Single(Report.Failures).Kind, Site.Count("/")));
    }

    [Fact]
    public async Task Downloads_fill_a_hosts_limit_and_never_pass_it()
    {
        var (active, most, full) = (0, 0, new TaskCompletionSource());
        Site.On("*", async _ =>
        {
            lock (full)
                most = Math.Max(most, ++active);
            if (most >= 3)
                full.TrySetResult();
            await full.Task;
            lock (full)
                active--;
            return "";
        });
        await Get([.. Enumerable.Range(0, 40).Select(n => $"/{n}")], "CONCURRENT_REQUESTS_PER_DOMAIN=3");
        Assert.Equal((3, 40), (most, Items.Length));
    }

    private static byte[] Compress(string format, string text)
    {
        var packed = new MemoryStream();
        using (
            Stream stream = format switch
            {
                "gzip" => new GZipStream(packed, CompressionLevel.Fastest),
                "zlib" => new ZLibStream(packed, CompressionLevel.Fastest),
                "deflate" => new DeflateStream(packed, CompressionLevel.Fastest),
                "br" => new BrotliStream(packed, CompressionLevel.Fastest),
                _ => new ZstdSharp.CompressionStream(packed),
            }
        )
        {
            stream.Write(System.Text.Encoding.UTF8.GetBytes(text));
        }
        return packed.ToArray();
    }
}
