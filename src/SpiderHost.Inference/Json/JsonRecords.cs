using System.Text.Json;
using System.Text.Json.Nodes;
using SpiderHost.Hosting;
using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Fields;
using SpiderHost.Inference.Markup;

namespace SpiderHost.Inference.Json;

/// <summary>The fields of records in JSON, named for their keys.</summary>
internal static class JsonRecords
{
    public const int MaxFields = 40;
    private const int MaxPaths = 200;
    private const int MaxDepth = 3;

    private static readonly string[] LinkNames =
    [
        "html_url",
        "web_url",
        "permalink",
        "url",
        "link",
        "href",
        "detail_url",
        "product_url",
    ];

    // Objects that only wrap a record's values, and say nothing in a name.
    private static readonly string[] Wrappers =
    [
        "node",
        "attributes",
        "fields",
        "_source",
        "data",
        "properties",
        "item",
    ];

    /// <summary>Every value, the outer ones first.</summary>
    public static List<Candidate> FieldsOf(IReadOnlyList<Selector> records)
    {
        var leaves = records
            .Spread(20)
            .SelectMany(record => JsonPaths.Leaves(record.AsJson(), MaxDepth).Take(MaxPaths))
            .GroupBy(leaf => leaf.Path);
        var fields = new List<Candidate>();
        foreach (
            var same in leaves.OrderBy(same => same.First().Keys.Count(key => !Wrappers.Contains(key))).Take(MaxPaths)
        )
        {
            var keys = same.First().Keys;
            var label = string.Join(
                ' ',
                keys.Where((key, index) => index == keys.Length - 1 || !Wrappers.Contains(key))
            );
            var draft = FieldDraft.Of(same.Key) with { IsList = same.Any(leaf => leaf.Value is JsonArray) };
            if (Candidate.Read(draft, records) is not { Found.Count: > 0 } field || keys[^1] == "__typename")
                continue;
            var isText = same.All(leaf => leaf.Value.GetValueKind() == JsonValueKind.String);
            var isUrl =
                isText
                && FieldNames.FromLabel(keys[^1])?.Split('_')[^1] is "url" or "link" or "href" or "permalink" or "image"
                && field.Found.TrueForAll(text => text is ['/', ..]);
            field = isUrl ? field.With(draft with { Type = FieldType.Url }, records) : field;

            // JSON has its own numbers, so a text of digits is one only where it is a price. ISO dates need no reading.
            var converted = isText ? FieldList.Typed([field with { Label = label }], records)[0].Draft : draft;
            var keeps =
                converted.Type == FieldType.Number
                    ? FieldTypes.IsPrice(field, label.ToLowerInvariant())
                    : converted.Type != FieldType.Date
                        || !field.Found.TrueForAll(text => text is [_, _, _, _, '-', _, _, '-', ..]);
            var finished = (keeps ? converted : field.Draft) with { Name = FieldNames.FromLabel(label) ?? "value" };
            fields.Add(
                field with
                {
                    Label = label,
                    Draft = Secrets.IsSecretName(label) ? finished with { Sample = "" } : finished,
                }
            );
        }
        return fields;
    }

    /// <summary>The value that is each record's own address.</summary>
    public static FieldDraft? LinkAmong(List<Candidate> fields) =>
        LinkNames
            .Select(name =>
                fields.Find(field =>
                    field.Draft is { IsList: false } draft
                    && draft.Name == name
                    && field.Found.Distinct().Count() * 2 > field.Texts.Count
                    && field.Found.TrueForAll(text => text.StartsWith("http", StringComparison.Ordinal))
                )
            )
            .FirstOrDefault(field => field is not null)
            ?.Draft
            is { } link
            ? link with
            {
                Name = "",
                Type = FieldType.Url,
            }
            : null;
}
