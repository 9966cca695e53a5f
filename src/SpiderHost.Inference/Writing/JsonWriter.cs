using System.Text.RegularExpressions;
using SpiderHost.Hosting;
using SpiderHost.Inference.Drafts;
using SpiderHost.Items;

namespace SpiderHost.Inference.Writing;

/// <summary>Writes a site as a JSON spider.</summary>
internal static partial class JsonWriter
{
    /// <summary>The spider as data.</summary>
    public static Item ToItem(SiteDraft site, string? startUrl) =>
        Members(site, startUrl?.Replace("{", "%7B").Replace("}", "%7D") ?? "{url}", null);

    /// <summary>The spider as a file, with a sample of each field in a comment.</summary>
    /// <param name="site">The site.</param>
    /// <param name="startUrl">The default for its url argument. With none, the argument is required.</param>
    /// <param name="secrets">What no sample may show.</param>
    public static string Write(SiteDraft site, string? startUrl, Secrets secrets)
    {
        string Line(Item set, FieldDraft field, bool isLast) =>
            SafeText.WithSample(
                "    ",
                Pair(new(field.Name, set[field.Name])) + (isLast ? "" : ","),
                field.Sample,
                secrets
            );
        string Block(string key, Item set, IReadOnlyList<FieldDraft> fields)
        {
            var lines = fields.Select((field, index) => Line(set, field, index == fields.Count - 1));
            return $"\"{key}\": {{\n{string.Join('\n', lines)}\n  }}";
        }

        var members = Members(site, "{url}", startUrl is null ? null : new Item { ["url"] = startUrl })
            .Select(member =>
                member switch
                {
                    { Key: "onLine", Value: Item set } => Block(member.Key, set, site.OnLine),
                    { Key: "onDetailPage", Value: Item set } => Block(member.Key, set, site.OnDetailPage),
                    _ => Pair(member),
                }
            );
        return $"{{\n  {string.Join(",\n  ", members)}\n}}\n";
    }

    private static string Pair(KeyValuePair<string, object?> member) =>
        $"{SafeText.Literal(member.Key)}: {Inline(member.Value)}";

    private static string Inline(object? value) =>
        value switch
        {
            Item item => $"{{ {string.Join(", ", item.Select(Pair))} }}",
            string text => SafeText.Literal(text),
            _ => PlainJson.ToText(value),
        };

    private static Item Members(SiteDraft site, string startUrl, Item? arguments) =>
        WithoutNulls(
            new()
            {
                ["startUrl"] = startUrl,
                ["args"] = arguments,
                ["startRequest"] = site.RendersListing ? new Item { ["render"] = true } : null,
                ["sections"] = Verbatim(site.Sections),
                ["lines"] = Verbatim(site.Lines),
                ["onLine"] = Set(site.OnLine),
                ["detailUrl"] = site.DetailUrl is null ? null : Of(site.DetailUrl with { Type = FieldType.Text }),
                ["detailRequest"] = site.RendersDetails ? new Item { ["render"] = true } : null,
                ["onDetailPage"] = Set(site.OnDetailPage),
                ["nextUrl"] = site.Paging?.NextUrl is { } next ? Of(next) : null,
                ["nextRequest"] = site.Paging?.CursorUrl is { } url ? new Item { ["url"] = url } : null,
                ["pageCounter"] = site.Paging?.Counter switch
                {
                    null => null,
                    { First: 1, Step: 1 } plain => plain.Place,
                    var counter => new Item
                    {
                        ["place"] = counter.Place,
                        ["first"] = counter.First,
                        ["step"] = counter.Step,
                    },
                },
            }
        );

    private static Item? Set(IReadOnlyList<FieldDraft> fields) =>
        fields.Count == 0
            ? null
            : new Item(fields.Select(field => KeyValuePair.Create(field.Name, (object?)Of(field))));

    private static object Of(FieldDraft field)
    {
        var members = WithoutNulls(
            new()
            {
                [$"{field.Source}".ToLowerInvariant()] =
                    field.Source == FieldSource.Article ? field.Text.ToLowerInvariant() : Verbatim(field.Text),
                ["find"] = Verbatim(field.Find),
                ["index"] = field.Index,
                ["regex"] = field.Pattern,
                [$"{field.Type}".ToLowerInvariant()] = field.Type == FieldType.Text ? null : true,
                ["culture"] = field.Culture,
                ["list"] = field.IsList ? true : null,
                ["optional"] = field.IsOptional ? true : null,
                ["required"] = field.IsRequired ? true : null,
            }
        );
        return members is { Count: 1 } && members["query"] is { } query ? query : members;
    }

    private static Item WithoutNulls(Item item) => new(item.Where(member => member.Value is not null));

    /// <summary>Keeps braces from being read as a placeholder. Text from a page never has any in a query.</summary>
    private static string? Verbatim(string? text) => text is null ? null : Placeholder().Replace(text, "{$0}");

    [GeneratedRegex(@"\{[A-Za-z_][\w-]*\}")]
    private static partial Regex Placeholder();
}
