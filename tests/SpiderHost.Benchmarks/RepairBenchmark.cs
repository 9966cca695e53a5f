using System.Text.Json;
using System.Text.Json.Nodes;

namespace SpiderHost.Benchmarks;

/// <summary>
/// Scores the real redesigns through the commands: run on the old page, then repair and run on the new one.
/// </summary>
internal static class RepairBenchmark
{
    public static async Task Run()
    {
        var scores = new List<RepairScore>();
        foreach (var pair in Redesign.ReadAll())
        {
            using var folder = new TempFolder();
            using var site = new TestSite().On("/", pair.OldPage);
            var fields = pair.Fields.ToDictionary(
                field => field.Name,
                field => new { query = field.Selector, list = true }
            );
            folder.Write(
                "spiders/page.json",
                JsonSerializer.Serialize(new { startUrl = site.Url(), onDetailPage = fields })
            );
            async Task<JsonNode> Json(string command)
            {
                using var process = await Tool.Start(folder, command).Exit(null);
                return JsonNode.Parse(process.Lines.FirstOrDefault("{}"));
            }

            await Json("run page");
            site.On("/", pair.NewPage);
            var repaired = (await Json("repair page --apply --json"))["queries"]
                .AsArray()
                .Where(query => (string)query["status"] == "applied")
                .Select(query => (string)query["name"])
                .ToList();
            var item = await Json("run page -s MaxFillRateDrop=1");
            scores.AddRange(
                pair.Fields.Select(field => new RepairScore(
                    pair,
                    repaired.Contains(field.Name) ? field.IsRight(item[field.Name].AsArray().GetValues<string>()) : null
                ))
            );
        }
        Console.WriteLine(RepairScore.Table(scores));
    }
}
