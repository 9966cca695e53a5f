using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;

namespace SpiderHost.Testing;

/// <summary>A real page before and after its site was redesigned, with the fields whose selectors broke.</summary>
public sealed record Redesign(
    string Id,
    string Site,
    bool IsSameRecord,
    string OldPage,
    string NewPage,
    List<BrokenField> Fields
)
{
    /// <summary>A third of the sites were not looked at while the rules were written.</summary>
    public bool IsHeldOut => SHA256.HashData(Encoding.UTF8.GetBytes(Site))[0] % 3 == 0;

    public static List<Redesign> ReadAll()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var folder = Needs.Shared("data/redesigns");
        return [.. File.ReadLines($"{folder}/labels.jsonl").Select(line => From(JsonNode.Parse(line), folder))];
    }

    private static Redesign From(JsonNode label, string folder)
    {
        string Page(string key)
        {
            using var reader = new StreamReader(
                new GZipStream(File.OpenRead($"{folder}/{label[key]}"), CompressionMode.Decompress),
                Encoding.GetEncoding((string)label["encoding"])
            );
            return reader.ReadToEnd();
        }
        var fields = label["fields"]
            .AsObject()
            .Select(field => new BrokenField(
                field.Key,
                (string)field.Value["selector"],
                (string)field.Value["new_selector"],
                [.. field.Value["new"].AsArray().GetValues<string>()]
            ));
        return new(
            (string)label["id"],
            (string)label["site"],
            (bool)label["same_record"],
            Page("old_page"),
            Page("new_page"),
            [.. fields]
        );
    }
}

public sealed record BrokenField(string Name, string Selector, string NewSelector, List<string> NewValues)
{
    /// <summary>The set's own rule: as many values, in order, each with the same letters and digits.</summary>
    public bool IsRight(IEnumerable<string> values) => values.Select(Key).SequenceEqual(NewValues.Select(Key));

    private static string Key(string text) =>
        string.Concat(text.Normalize(NormalizationForm.FormKC).Where(char.IsLetterOrDigit)).ToLowerInvariant();
}

/// <summary>One field's repair. <paramref name="IsRight"/> is null if nothing was proposed.</summary>
public sealed record RepairScore(Redesign Pair, bool? IsRight)
{
    public static string Table(List<RepairScore> scores)
    {
        string Row(string name, Func<Redesign, bool> test)
        {
            var some = scores.FindAll(score => test(score.Pair));
            int Count(bool? isRight) => some.Count(score => score.IsRight == isRight);
            return $"| {name} | {some.Count} | {Count(true)} | {Count(false)} | {Count(null)} |";
        }
        return string.Join(
            '\n',
            "| Fields | Count | Right | Wrong | No proposal |",
            Row("All", _ => true),
            Row("Tuned, same record", pair => pair is { IsHeldOut: false, IsSameRecord: true }),
            Row("Tuned, different records", pair => pair is { IsHeldOut: false, IsSameRecord: false }),
            Row("Held out, same record", pair => pair is { IsHeldOut: true, IsSameRecord: true }),
            Row("Held out, different records", pair => pair is { IsHeldOut: true, IsSameRecord: false })
        );
    }
}
