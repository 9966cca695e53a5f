namespace SpiderHost.Benchmarks;

/// <summary>Compares this build with an earlier one, on the peers' three crawls and on pages of real sites.</summary>
internal static class ReleaseBenchmark
{
    private const string Commit = "e99454b";

    // Each real page is read this many times, so that starting up is not most of the crawl.
    private const int Readings = 4;

    public static async Task Run()
    {
        using var folder = new TempFolder();
        using var earlierFolder = new TempFolder();
        var earlier = Environment.GetEnvironmentVariable("EARLIER_SPIDERHOST") ?? await InstallEarlier(earlierFolder);
        WriteRealPages(folder);
        using var site = await BenchSite.Start(folder, products: 10_000);
        await BenchSite.CopySpiders(earlierFolder, earlier);

        Comparison.PrintHeader();
        foreach (
            var (name, spider, url) in site.Crawls.Append(("Real pages", "real_pages", site.Url("/real/index.html")))
        )
        {
            var command = BenchSite.Crawl(spider, url);
            Contender[] tools =
            [
                new("This build", command, folder),
                new(Commit, [earlier, .. command[1..]], earlierFolder),
            ];
            await Comparison.Run(name, tools, rounds: 5);
        }
    }

    private static async Task<string> InstallEarlier(TempFolder folder)
    {
        await Usage.Of(["git", "clone", "--quiet", Needs.Repository, "source"], folder);
        await Usage.Of(["git", "-C", "source", "checkout", "--quiet", Commit], folder);
        return await Tool.Install(folder["source"], folder);
    }

    private static void WriteRealPages(TempFolder folder)
    {
        var links = new List<string>();
        foreach (var (number, page) in RealPages.Read().Index())
        {
            folder.Write($"site/real/{number}.html", page);
            links.AddRange(
                Enumerable.Range(0, Readings).Select(reading => $"<a href='{number}.html?{reading}'>page</a>")
            );
        }

        folder.Write("site/real/index.html", string.Concat(links));
    }
}
