using System.Diagnostics;
using SpiderHost.Inference;

namespace SpiderHost.Benchmarks;

/// <summary>
/// Times what suggest does with each real page, from its bytes to its lines, as the better of two rounds.
/// </summary>
internal static class InferenceBenchmark
{
    public static Task Run()
    {
        var pages = RealPages.Read();
        var first = pages.ConvertAll(Time);
        var times = pages.Select(Time).Zip(first, Math.Min).Order().ToList();
        Console.WriteLine(
            $"{times.Count} pages: median {times[times.Count / 2]:0} ms, "
                + $"90th percentile {times[times.Count * 9 / 10]:0} ms, slowest {times[^1]:0} ms"
        );
        return Task.CompletedTask;
    }

    private static double Time(byte[] body)
    {
        var watch = Stopwatch.StartNew();
        var page = new Response(
            new Request("http://site.test/"),
            200,
            Headers.Empty.With("Content-Type", "text/html"),
            body
        );
        Suggestion.For(new PageAnalysis(page, Wishes.None), Wishes.None);
        return watch.Elapsed.TotalMilliseconds;
    }
}
