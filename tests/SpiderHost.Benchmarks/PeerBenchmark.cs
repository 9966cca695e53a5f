using System.Globalization;
using System.Text.Json;

namespace SpiderHost.Benchmarks;

/// <summary>
/// Times SpiderHost, Scrapy and Crawlee in turn on the same three crawls, and holds them to the same items.
/// </summary>
internal static class PeerBenchmark
{
    private const int Rounds = 3;

    public static async Task Run(bool withPeers)
    {
        using var folder = new TempFolder();
        using var site = await BenchSite.Start(folder, products: 10_000);
        if (withPeers)
            await InstallPeers(folder);
        (string Name, string Spider, string Mode, string Url)[] crawls =
        [
            ("Shop", "shop", "shop", site.Url("/shop/page-1.html")),
            ("Python manual", "manual", "docs", site.Url("/python/index.html")),
            ("PostgreSQL manual", "manual", "docs", site.Url("/postgresql/index.html")),
        ];
        Console.WriteLine(
            "| Crawl | Tool | Items | Wall time | CPU time | Peak memory | Against SpiderHost "
                + "|\n|---|---|---|---|---|---|---|"
        );
        foreach (var (name, spider, mode, url) in crawls)
        {
            (string Name, string[] Command)[] tools =
            [
                ("SpiderHost", BenchSite.Crawl(spider, url)),
                (
                    "Scrapy",
                    [
                        "scrapy",
                        "runspider",
                        Needs.Bench("scrapy_peer.py"),
                        "-a",
                        $"mode={mode}",
                        "-a",
                        $"start={url}",
                        "-O",
                        "items.jsonl",
                    ]
                ),
                ("Crawlee", ["node", "crawlee_peer.mjs", mode, url, "items.jsonl"]),
            ];
            await Compare(name, withPeers ? tools : tools[..1], folder);
        }
    }

    private static async Task Compare(string crawl, (string Name, string[] Command)[] tools, TempFolder folder)
    {
        var usages = tools.Select(_ => new List<Usage>()).ToArray();
        string[] expected = null;
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var (index, tool) in tools.Index())
            {
                File.Delete(folder["items.jsonl"]);
                usages[index].Add(await Usage.Of(tool.Command, folder));
                var items = ItemsIn(folder["items.jsonl"]);
                expected ??= items;
                if (!items.SequenceEqual(expected))
                    throw new InvalidOperationException(
                        $"{tool.Name} differs on {crawl}, as in "
                            + $"{items.Except(expected).Concat(expected.Except(items)).FirstOrDefault("a repeat")}"
                    );
            }
        }
        var medians = Array.ConvertAll(usages, Usage.Median);
        foreach (var (tool, usage) in tools.Zip(medians))
            Console.WriteLine(
                $"| {crawl} | {tool.Name} | {expected.Length:N0} | {usage.Seconds:0.00} s | {usage.CpuSeconds:0.0} s | "
                    + $"{usage.Megabytes} MB | {usage.Seconds / medians[0].Seconds:0.0} |"
            );
    }

    // Scrapy gives its start page twice, since it does not filter start requests.
    private static string[] ItemsIn(string path) =>
        [
            .. File.ReadLines(path)
                .Select(line =>
                    string.Join(
                        ", ",
                        JsonElement.Parse(line).EnumerateObject().Select(field => $"{field.Name}={field.Value}")
                    )
                )
                .Distinct()
                .Order(StringComparer.Ordinal),
        ];

    private static async Task InstallPeers(TempFolder folder)
    {
        folder.Write("crawlee_peer.mjs", File.ReadAllBytes(Needs.Bench("crawlee_peer.mjs")));
        folder.Write("package.json", "{}");
        await Usage.Of([Needs.Program("npm", "npm"), "install", "@crawlee/cheerio"], folder);
        using var scrapy = await new ChildProcess(
            Needs.Program("scrapy", "python3-scrapy"),
            ["version"],
            folder.Root
        ).Exit();
        using var node = await new ChildProcess("node", ["--version"]).Exit();
        var crawlee = JsonElement
            .Parse(folder.Read("node_modules/@crawlee/cheerio/package.json"))
            .GetProperty("version");
        Console.WriteLine(
            string.Create(
                CultureInfo.InvariantCulture,
                $"{scrapy.Output}; Crawlee {crawlee} on Node {node.Output}; "
                    + $".NET {Environment.Version}; {Environment.ProcessorCount} cores\n"
            )
        );
    }
}
