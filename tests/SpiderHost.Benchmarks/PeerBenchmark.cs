using System.Text.Json;

namespace SpiderHost.Benchmarks;

/// <summary>Compares SpiderHost with Scrapy and Crawlee on the same three crawls.</summary>
internal static class PeerBenchmark
{
    public static async Task Run(bool withPeers)
    {
        using var folder = new TempFolder();
        using var site = await BenchSite.Start(folder, products: 10_000);
        var scrapy = withPeers ? await InstallPeers(folder) : null;

        Comparison.PrintHeader();
        foreach (var (name, spider, url) in site.Crawls)
        {
            var mode = spider == "shop" ? "shop" : "docs";
            string[] scrapyOptions = ["-a", $"mode={mode}", "-a", $"url={url}", "-O", "items.jsonl"];
            Contender[] tools =
            [
                new("SpiderHost", BenchSite.Crawl(spider, url), folder),
                new("Scrapy", [scrapy, "runspider", Needs.Bench("scrapy_peer.py"), .. scrapyOptions], folder),
                new("Crawlee", ["node", "crawlee_peer.mjs", mode, url, "items.jsonl"], folder),
            ];
            await Comparison.Run(name, withPeers ? tools : tools[..1], rounds: 3);
        }
    }

    /// <summary>Prints the peers' versions, and gives Scrapy's path.</summary>
    private static async Task<string> InstallPeers(TempFolder folder)
    {
        folder.Write("crawlee_peer.mjs", File.ReadAllBytes(Needs.Bench("crawlee_peer.mjs")));
        folder.Write("package.json", "{}");
        await Usage.Of([Needs.Program("npm", "npm"), "install", "@crawlee/cheerio"], folder);
        var path = await InstallScrapy(folder);

        using var scrapy = await new ChildProcess(path, ["version"], folder.Root).Exit();
        using var node = await new ChildProcess("node", ["--version"]).Exit();
        var crawlee = JsonElement
            .Parse(folder.Read("node_modules/@crawlee/cheerio/package.json"))
            .GetProperty("version");
        Console.WriteLine(
            $"{scrapy.Output}; Crawlee {crawlee} on Node {node.Output}; .NET {Environment.Version}; "
                + $"{Environment.ProcessorCount} cores\n"
        );
        return path;
    }

    // conda-forge's Scrapy is years newer than Debian's.
    private static async Task<string> InstallScrapy(TempFolder folder)
    {
        if (!Environment.GetEnvironmentVariable("PATH").Split(':').Any(each => File.Exists($"{each}/micromamba")))
            return Needs.Program("scrapy", "python3-scrapy");

        await Usage.Of(["micromamba", "create", "-y", "-p", folder["conda"], "-c", "conda-forge", "scrapy"], folder);
        return folder["conda/bin/scrapy"];
    }
}
