using SpiderHost.Hosting;
using SpiderHost.Inference.Drafts;
using static SpiderHost.Inference.Writing.SafeText;

namespace SpiderHost.Inference.Writing;

/// <summary>Writes a site as a C# script.</summary>
internal static class ScriptWriter
{
    private const string Indent = "        ";
    private const string InBrowser = "new() { Render = RenderMode.Always }";

    /// <param name="site">The site.</param>
    /// <param name="className">The spider's class.</param>
    /// <param name="startUrl">The default for its url argument. With none, the argument is required.</param>
    /// <param name="secrets">What no sample may show.</param>
    public static string Write(SiteDraft site, string className, string? startUrl, Secrets secrets)
    {
        static string? Member(string name, string? value) => value is null ? null : $"{Indent}{name} = {value},";
        string? Set(string name, IReadOnlyList<FieldDraft> fields) =>
            fields.Count == 0
                ? null
                : string.Join(
                    '\n',
                    [
                        $"{Indent}{name} =",
                        $"{Indent}{{",
                        .. fields.Select(field =>
                            WithSample(
                                $"{Indent}    ",
                                $"[{Literal(field.Name)}] = {Code(field)},",
                                field.Sample,
                                secrets
                            )
                        ),
                        $"{Indent}}},",
                    ]
                );

        string?[] lines =
        [
            $"class {className} : MasterSpider",
            "{",
            "    protected override Site Site => new()",
            "    {",
            Member("StartUrl", startUrl is null ? "Arg(\"url\")" : $"Arg(\"url\", {Literal(startUrl)})"),
            Member("StartRequest", site.RendersListing ? InBrowser : null),
            Member("Sections", site.Sections is null ? null : Literal(site.Sections)),
            Member("Lines", site.Lines is null ? null : Literal(site.Lines)),
            Set("OnLine", site.OnLine),
            Member("DetailUrl", site.DetailUrl is null ? null : Code(site.DetailUrl with { Type = FieldType.Text })),
            Member("DetailRequest", site.RendersDetails ? InBrowser : null),
            Set("OnDetailPage", site.OnDetailPage),
            Member("NextUrl", site.Paging?.NextUrl is { } next ? Code(next) : null),
            Member("NextRequest", site.Paging?.CursorUrl is { } url ? $"new() {{ Url = {Literal(url)} }}" : null),
            Member("PageCounter", site.Paging?.Counter is { } counter ? Code(counter) : null),
            "    };",
            "}\n",
        ];
        return string.Join('\n', lines.OfType<string>());
    }

    private static string Code(CounterDraft counter) =>
        counter is { First: 1, Step: 1 }
            ? Literal(counter.Place)
            : $"new({Literal(counter.Place)}) {{ First = {counter.First}, Step = {counter.Step} }}";

    private static string Code(FieldDraft field)
    {
        var modifiers = string.Concat(
            field.Find is null ? "" : $".Find({Literal(field.Find)})",
            field.Index is null ? "" : $".At({field.Index})",
            field.Pattern is null ? "" : $".Re({Pattern(field.Pattern)})",
            field.Type switch
            {
                FieldType.Url => ".AsUrl()",
                FieldType.Number => $".AsNumber({(field.Culture is null ? "" : Literal(field.Culture))})",
                FieldType.Date => $".AsDate({(field.Culture is null ? "" : $"culture: {Literal(field.Culture)}")})",
                _ => "",
            },
            field.IsList ? ".AsList()" : "",
            field.IsOptional ? ".Optional()" : "",
            field.IsRequired ? ".Required()" : ""
        );
        return field.Source switch
        {
            FieldSource.Query when modifiers.Length == 0 => Literal(field.Text),
            FieldSource.Query => $"Field.Of({Literal(field.Text)}){modifiers}",
            FieldSource.Article => $"Field.Article(ArticlePart.{field.Text}){modifiers}",
            _ => $"Field.{field.Source}({Literal(field.Text)}){modifiers}",
        };
    }

    private static string Pattern(string pattern) =>
        pattern.All(character => character is >= ' ' and <= '~' and not '"') ? $"@\"{pattern}\"" : Literal(pattern);
}
