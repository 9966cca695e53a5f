using System.Text.Json;

namespace SpiderHost.Benchmarks;

/// <summary>One tool's way to run a crawl. It writes items.jsonl in its folder.</summary>
internal sealed record Contender(string Name, string[] Command, TempFolder Folder);

/// <summary>Times tools in turn on the same crawl, and holds them to the same items.</summary>
internal static class Comparison
{
    public static void PrintHeader() =>
        Console.WriteLine(
            "| Crawl | Tool | Items | Wall time | CPU time | Peak memory | Wall time ratio | CPU time ratio |\n"
                + "|---|---|---|---|---|---|---|---|"
        );

    public static async Task Run(string crawl, Contender[] tools, int rounds)
    {
        var usages = tools.Select(_ => new List<Usage>()).ToArray();
        string[] expected = null;
        for (var round = 0; round < rounds; round++)
        {
            foreach (var (index, tool) in tools.Index())
            {
                File.Delete(tool.Folder["items.jsonl"]);
                usages[index].Add(await Usage.Of(tool.Command, tool.Folder));
                var items = ItemsIn(tool.Folder["items.jsonl"]);
                expected ??= items;
                if (!items.SequenceEqual(expected))
                {
                    var example = items.Except(expected).Concat(expected.Except(items)).First();
                    throw new InvalidOperationException($"{tool.Name} differs on {crawl}, as in {example}");
                }
            }
        }

        var medians = Array.ConvertAll(usages, Usage.Median);
        foreach (var (tool, usage) in tools.Zip(medians))
        {
            Console.WriteLine(
                $"| {crawl} | {tool.Name} | {expected.Length:N0} | {usage.Seconds:0.00} s | {usage.CpuSeconds:0.0} s | "
                    + $"{usage.Megabytes} MB | {usage.Seconds / medians[0].Seconds:0.0} | "
                    + $"{usage.CpuSeconds / medians[0].CpuSeconds:0.0} |"
            );
        }
    }

    // Scrapy gives its start page twice, since it does not filter start requests.
    private static string[] ItemsIn(string path) =>
        [.. File.ReadLines(path).Select(Describe).Distinct().Order(StringComparer.Ordinal)];

    private static string Describe(string item) =>
        string.Join(", ", JsonElement.Parse(item).EnumerateObject().Select(field => $"{field.Name}={field.Value}"));
}
