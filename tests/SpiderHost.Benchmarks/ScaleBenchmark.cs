using System.Diagnostics;

namespace SpiderHost.Benchmarks;

/// <summary>The time to the first item, and whether memory stays level when the shop is ten times the size.</summary>
internal static class ScaleBenchmark
{
    public static async Task Run()
    {
        foreach (var products in new[] { 10_000, 100_000 })
        {
            using var folder = new TempFolder();
            using var site = await BenchSite.Start(folder, products);
            var url = site.Url("/shop/page-1.html");
            var usage = await Usage.Of(BenchSite.Crawl("shop", url), folder);
            var firsts = Enumerable.Range(0, 11).Select(_ => SecondsToFirstItem(url, folder)).ToList();
            Console.WriteLine(
                $"{File.ReadLines(folder["items.jsonl"]).Count():N0} items: {usage.Seconds:0.0} s, "
                    + $"peak {usage.Megabytes} MB; first item after {Tool.Median(firsts):0.00} s"
            );
        }
    }

    private static double SecondsToFirstItem(string url, TempFolder folder)
    {
        var watch = Stopwatch.StartNew();
        using var crawl = Process.Start(
            new ProcessStartInfo(Tool.Path, ["run", "shop", "-a", $"url={url}"])
            {
                WorkingDirectory = folder.Root,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        var seconds = crawl.StandardOutput.ReadLine() is ['{', ..]
            ? watch.Elapsed.TotalSeconds
            : throw new InvalidOperationException(crawl.StandardError.ReadToEnd());
        crawl.Kill();
        crawl.WaitForExit();
        return seconds;
    }
}
