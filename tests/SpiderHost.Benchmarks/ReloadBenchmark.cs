using System.Diagnostics;

namespace SpiderHost.Benchmarks;

/// <summary>
/// Saves a script 200 times under a running crawl. Each version tells the site its number, and yields its own type of
/// item.
/// </summary>
internal static class ReloadBenchmark
{
    private const int Reloads = 200;

    public static async Task Run()
    {
        using var folder = new TempFolder();
        var (running, loaded) = (-1, 0);
        using var site = new TestSite().On("*", visit =>
        {
            (running, loaded) = (
                int.Parse(visit.Query("v") ?? "-1", null),
                int.Parse(visit.Query("loaded") ?? "0", null)
            );
            return "<h1>page</h1>";
        });
        folder.Write("spiders/s.csx", Script(0));
        using var crawl = Tool.Start(folder, $"run s -a url={site.Url()} -o items.csv -s DOWNLOAD_DELAY=0.01");
        await Wait.Until(() => running == 0);

        var (times, afterTenth) = (new List<double>(), 0L);
        for (var version = 1; version <= Reloads; version++)
        {
            var saved = Stopwatch.StartNew();
            folder.Write("spiders/s.csx", Script(version));
            await Wait.Until(() => running == version);
            times.Add(saved.Elapsed.TotalSeconds);
            await Wait.Until(() => folder.Read("items.csv").Contains($"\n{version},"));
            afterTenth = version == 10 ? Tool.Megabytes(crawl, "VmRSS") : afterTenth;
        }
        var atEnd = Tool.Megabytes(crawl, "VmRSS");

        // The last version is given a second to ask for collections.
        folder.Write("collect", "");
        await Task.Delay(1000);
        Console.WriteLine(
            $"Save to new code: first {times[0]:0.00} s, then median {Tool.Median(times[1..]):0.00} s, "
                + $"slowest {times[1..].Max():0.00} s"
        );
        Console.WriteLine($"Memory: {afterTenth} MB after 10 reloads, {atEnd} MB after {Reloads}");
        Console.WriteLine($"Versions still loaded: {loaded}");
    }

    private static string Script(int version) =>
        $$"""
            record Product(int Version, string Title, Size Size);
            record Size(int Width);
            class S : Spider
            {
                protected override IEnumerable<string> StartUrls => [Arg("url")];
                protected override async IAsyncEnumerable<object> Parse(Response response)
                {
                    if (File.Exists("collect"))
                        GC.Collect();
                    var loaded = AppDomain.CurrentDomain.GetAssemblies().Count(assembly => assembly.IsCollectible);
                    yield return new Product({{version}}, response.Css("h1").Text(), response.Meta.Get<Size>("size"));
                    yield return response.Follow($"/{State.Increment("n")}?v={{version}}&loaded={loaded}")
                        .WithMeta("size", new Size(1));
                }
            }
            """;
}
