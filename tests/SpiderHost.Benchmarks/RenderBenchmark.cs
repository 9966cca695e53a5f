using System.Diagnostics;

namespace SpiderHost.Benchmarks;

/// <summary>Renders 500 pages, each of which loads a script and renders 50 rows from a JSON reply.</summary>
internal static class RenderBenchmark
{
    private const int Pages = 500;

    public static async Task Run()
    {
        using var folder = new TempFolder();
        using var site = new TestSite()
            .On(
                "/app.js",
                new Reply(
                    200,
                    """
                fetch('/api').then(reply => reply.json())
                  .then(rows => document.body.innerHTML = rows.map(row => `<p>Row ${row}`).join(''));
                """u8.ToArray(),
                    "Content-Type: text/javascript",
                    "Cache-Control: max-age=3600"
                )
            )
            .On("/api", Reply.Json($"[{string.Join(',', Enumerable.Range(1, 50))}]"))
            .On("*", "<body><script src=/app.js></script>");
        folder.Write("urls.txt", string.Join('\n', Enumerable.Range(1, Pages).Select(page => site.Url($"/{page}"))));
        folder.Write(
            "spiders/s.json",
            """
            { "startUrl": "@urls.txt", "render": "always",
              "onDetailPage": { "last": { "query": "p:last-child", "required": true } } }
            """
        );

        var watch = Stopwatch.StartNew();
        using var crawl = Tool.Start(folder, "run s");
        for (var done = 0; done < Pages; done += 100)
        {
            var peak = (Host: 0L, All: 0L);
            for (; crawl.Lines.Length < done + 100 && !crawl.HasExited; await Task.Delay(500))
                peak = (
                    Math.Max(peak.Host, Tool.SharedOut(crawl.Id)),
                    Math.Max(peak.All, Tool.Family(crawl.Id).Sum(Tool.SharedOut))
                );
            Console.WriteLine($"Up to page {done + 100}: host {peak.Host} MB, with the browser {peak.All} MB");
        }
        await crawl.Exit();
        Console.WriteLine(
            $"{crawl.Lines.Length} pages, {crawl.Lines.Length / watch.Elapsed.TotalSeconds:0.0} a second"
        );
    }
}
