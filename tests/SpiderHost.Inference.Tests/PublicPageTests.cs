using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;

namespace SpiderHost.Inference.Tests;

/// <summary>
/// Scores inference on real pages, and prints the figures of docs/standards.md. The sites whose name's SHA-256 starts
/// with a multiple of 3 are held out: do not look at their pages to improve a score.
/// </summary>
public class PublicPageTests(ITestOutputHelper output)
{
    [Fact]
    public void Lines_and_their_values_are_found()
    {
        var pages = Read("listings", 50)
            .ConvertAll(page =>
            {
                var records = page.Labels["records"].AsArray().Select(record => record.AsObject()).ToList();
                var lines = page.Found.Lines.ToLookup(line => Plain(line.Url));
                var links = records.Select(record => Plain((string)record["link"])).ToList();
                var values = records
                    .SelectMany(record =>
                        record
                            .Where(value => value.Key != "link")
                            .Select(value =>
                                lines[Plain((string)record["link"])]
                                    .SelectMany(line => line.Texts.Values.OfType<string>())
                                    .Any(text => Letters(text) == Letters((string)value.Value))
                            )
                    )
                    .ToList();
                var isRight =
                    links.Count(lines.Contains) >= 0.9 * links.Count
                    && page.Found.Lines.Count(line => links.Contains(Plain(line.Url))) >= 0.9 * page.Found.Lines.Count;
                return (page.IsHeldOut, IsRight: isRight, Values: values);
            });

        Assert.InRange(Report("pages right", pages.Select(page => (page.IsHeldOut, page.IsRight))), 0.9, 1);
        Assert.InRange(
            Report("values found", pages.SelectMany(page => page.Values.Select(isFound => (page.IsHeldOut, isFound)))),
            0.85,
            1
        );
    }

    [Fact]
    public void Next_pages_are_found()
    {
        var pages = Read("paging", 128)
            .ConvertAll(page =>
            {
                var wanted = page.Labels["next"].AsArray().Select(url => Plain((string)url)).ToList();
                var isRight = page.Found.Next is [var only]
                    ? wanted.Contains(Plain(only))
                    : page.Found.Next.Count + wanted.Count == 0;
                return (
                    page.IsHeldOut,
                    IsRight: isRight,
                    IsGiven: page.Found.Next.Count > 0,
                    HasNext: wanted.Count > 0
                );
            });

        var precision = Report(
            "precision",
            pages.Where(page => page.IsGiven).Select(page => (page.IsHeldOut, page.IsRight))
        );
        var recall = Report("recall", pages.Where(page => page.HasNext).Select(page => (page.IsHeldOut, page.IsRight)));
        output.WriteLine($"F1: {2 * precision * recall / (precision + recall):F2}");
        Assert.InRange(Report("pages right", pages.Select(page => (page.IsHeldOut, page.IsRight))), 0.85, 1);
    }

    private static List<(JsonNode Labels, bool IsHeldOut, Suggestion Found)> Read(string set, int size)
    {
        var folder = Needs.Shared($"data/{set}");
        var labels = File.ReadLines($"{folder}/labels.jsonl").Select(line => JsonNode.Parse(line)).ToList();
        Assert.Equal(size, labels.Count);
        return labels.ConvertAll(each =>
        {
            using var packed = new GZipStream(File.OpenRead($"{folder}/{each["page"]}"), CompressionMode.Decompress);
            using var body = new MemoryStream();
            packed.CopyTo(body);
            var request = new Request((string)each["url"]) { Encoding = (string)each["encoding"] };
            var page = new Response(
                request,
                200,
                new Headers([KeyValuePair.Create("Content-Type", "text/html")]),
                body.ToArray()
            );
            var isHeldOut = SHA256.HashData(Encoding.UTF8.GetBytes((string)each["site"]))[0] % 3 == 0;
            return (each, isHeldOut, Suggestion.For(new PageAnalysis(page, Wishes.None), Wishes.None));
        });
    }

    private static string Plain(string url) => Uri.UnescapeDataString(url?.Split('#')[0] ?? "");

    private static string Letters(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private double Report(string name, IEnumerable<(bool IsHeldOut, bool IsRight)> results)
    {
        var all = results.ToList();
        foreach (var part in all.GroupBy(result => result.IsHeldOut))
            output.WriteLine(
                $"{name}, {(part.Key ? "held out" : "tuned on")}: {part.Count(result => result.IsRight)} "
                    + $"of {part.Count()}"
            );
        return (double)all.Count(result => result.IsRight) / all.Count;
    }
}
