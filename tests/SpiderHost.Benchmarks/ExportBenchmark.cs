using System.Diagnostics;

namespace SpiderHost.Benchmarks;

/// <summary>
/// Exports a job of a quarter of a million items and one of a million, to see whether memory grows with the count.
/// </summary>
internal static class ExportBenchmark
{
    public static async Task Run()
    {
        using var site = new TestSite().On("*", "");
        using var folder = new TempFolder();
        folder.Write(
            "spiders/s.csx",
            """
            class S : Spider
            {
                protected override IEnumerable<string> StartUrls => [Arg("url")];
                protected override async IAsyncEnumerable<object> Parse(Response response)
                {
                    for (var n = Arg("count", 0); n > 0; n--)
                        yield return new
                            { n, title = $"Product number {n}", price = n / 100m, tags = new[] { "a", "b" } };
                }
            }
            """
        );
        int[] counts = [250_000, 1_000_000];
        foreach (var count in counts)
            await Tool.Start(folder, $"run s -a url={site.Url()} -a count={count} --job j{count} -O all.jsonl").Exit();

        foreach (var format in "jsonl json csv xml csv.gz xlsx parquet sqlite".Split(' '))
        {
            Console.Write($"{format,-8}");
            foreach (var count in counts)
            {
                var watch = Stopwatch.StartNew();
                using var export = Tool.Start(folder, $"export j{count} -O out{count}.{format}");
                var peak = await Tool.PeakUntilExit(export);
                Console.Write($"  {count,9:N0}: {watch.Elapsed.TotalSeconds,4:0.0} s {peak,4} MB");
            }
            Console.WriteLine();
        }
    }
}
