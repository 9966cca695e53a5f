namespace SpiderHost.Benchmarks;

/// <summary>Crawls 1,000 loopback hosts that take 200 ms, with 1,000 requests at once.</summary>
internal static class HostsBenchmark
{
    private const int Hosts = 1000;
    private const int Links = 3;
    private const double Latency = 0.2;

    public static async Task Run()
    {
        await Crawl(pagesEach: 100);
        await Crawl(pagesEach: 300);
    }

    private static async Task Crawl(int pagesEach)
    {
        using var folder = new TempFolder();
        var filler = string.Concat(Enumerable.Repeat("<p>Some words to give the page a little weight.</p>", 40));
        var sites = Enumerable
            .Range(0, Hosts)
            .Select(n => new TestSite($"127.1.{n / 250}.{(n % 250) + 1}").On("*", async visit =>
                {
                    await Task.Delay(TimeSpan.FromSeconds(Latency));
                    var page = int.Parse(visit.Path[1..^".html".Length], null);
                    var next = Enumerable
                        .Range(page + 1, Math.Min(Links, pagesEach - page))
                        .Select(each => $"<a href={each}.html>{each}</a>");
                    return $"<title>Page {page}</title>{filler}{string.Concat(next)}";
                }))
            .ToList();
        folder.Write("urls.txt", string.Join('\n', sites.Select(site => site.Url("/1.html"))));
        await BenchSite.CopySpiders(folder);

        var ownCpu = Environment.CpuUsage.TotalTime;
        var usage = await Usage.Of(
            [Tool.Path, .. $"run manual -a url=@urls.txt -O items.jsonl -s CONCURRENT_REQUESTS={Hosts}".Split(' ')],
            folder
        );
        var cpuAllows =
            (usage.CpuSeconds + (Environment.CpuUsage.TotalTime - ownCpu).TotalSeconds) / Environment.ProcessorCount;
        var allowed = Math.Max(pagesEach * Latency, cpuAllows);
        Console.WriteLine(
            $"{File.ReadLines(folder["items.jsonl"]).Count():N0} pages in {usage.Seconds:0.0} s, "
                + $"with {usage.CpuSeconds:0.0} s of CPU and {usage.Megabytes} MB"
        );
        Console.WriteLine(
            $"Latency allows {pagesEach * Latency:0.0} s and CPU (the sites' included) {cpuAllows:0.0} s, "
                + $"so this is {(usage.Seconds / allowed) - 1:P0} over"
        );
        sites.ForEach(site => site.Dispose());
    }
}
