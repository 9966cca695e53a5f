using System.Diagnostics;

namespace SpiderHost.Benchmarks;

/// <summary>
/// One page yields millions of requests, which stay queued behind a long delay. The process is then killed and resumed.
/// </summary>
internal static class QueueBenchmark
{
    public static async Task Run()
    {
        using var site = new TestSite().On("*", "");
        foreach (var count in new[] { 2_000_000, 20_000_000 })
        {
            using var folder = new TempFolder();
            folder.Write(
                "spiders/s.csx",
                $$"""
                class S : Spider
                {
                    protected override IEnumerable<string> StartUrls => [Arg("url")];
                    protected override async IAsyncEnumerable<object> Parse(Response response)
                    {
                        for (var n = 0; n < {{count}} && response.Depth == 0; n++)
                            yield return response.Follow($"/products/{n}.html");
                        yield return new { done = true };
                    }
                }
                """
            );
            await Tool.Start(folder, "list").Exit();

            var watch = Stopwatch.StartNew();
            using (
                var crawl = Tool.Start(
                    folder,
                    $"run s -a url={site.Url()} --job j -s DOWNLOAD_DELAY=3600 -s ROBOTSTXT_OBEY=0"
                )
            )
            {
                while (crawl.Lines.Length == 0 && !crawl.HasExited)
                    await Task.Delay(50);
                Console.WriteLine(
                    $"{count:N0} queued: {watch.Elapsed.TotalMicroseconds / count:0.0} µs each, "
                        + $"peak {Tool.Megabytes(crawl, "VmHWM")} MB"
                );
            }

            var visits = site.Visits.Count;
            watch.Restart();
            using var resumed = Tool.Start(folder, "resume");
            await Wait.Until(() => site.Visits.Count > visits);
            Console.WriteLine(
                $"  resumed to its first request in {watch.Elapsed.TotalSeconds:0.0} s, "
                    + $"peak {Tool.Megabytes(resumed, "VmHWM")} MB"
            );
        }
    }
}
