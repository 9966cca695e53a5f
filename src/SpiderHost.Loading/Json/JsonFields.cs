namespace SpiderHost.Loading.Json;

/// <summary>Makes fields from JSON. An object has no order, so its modifiers apply in one fixed order.</summary>
internal sealed class JsonFields(Placeholders placeholders)
{
    private static readonly string[] Sources =
    [
        "query",
        "column",
        "label",
        "header",
        "article",
        "pairs",
        "objects",
        "constant",
        "pageUrl",
    ];

    private static readonly string[] Forms = ["html", "lineBreaks", "markdown"];

    public FieldSet ReadSet(JsonSource? json)
    {
        var fields = new FieldSet();
        foreach (var (name, field) in json?.Members ?? [])
            fields[name] = Read(field)!;
        return fields;
    }

    public Field? Read(JsonSource? json) =>
        json?.WithLocation(() =>
            json.IsObject
                ? Modify(ReadSource(json.WithKeys(SpiderSchema.KeysOf("field"))), json)
                : Field.Of(placeholders.Fill(json.Text))
        );

    private Field ReadSource(JsonSource json)
    {
        if (Sources.Where(key => json[key] is not null).ToList() is not [var source])
            throw json.Error($"a field needs exactly one of {string.Join(", ", Sources)}.");
        var value = json[source]!;
        return value.WithLocation(() =>
            source switch
            {
                "query" => Field.Of(placeholders.Fill(value.Text)),
                "column" => ReadColumn(value),
                "header" => Field.Header(placeholders.Fill(value.Text)),
                "label" => Field.Label(placeholders.Fill(value.Text)),
                "article" => ReadArticlePart(value),
                "pairs" => Field.Pairs(placeholders.Fill(value.Text)),
                "objects" => Field.Objects(
                    placeholders.Fill(value.Text),
                    ReadSet(json["fields"] ?? throw json.Error("objects needs their fields."))
                ),
                "constant" => Field.Constant(value.ToPlain(text => placeholders.Fill(text))),
                _ => Field.PageUrl,
            }
        );
    }

    private static Field ReadArticlePart(JsonSource json)
    {
        var parts = Enum.GetValues<ArticlePart>().ToDictionary(part => part.ToString().ToLowerInvariant());
        return parts.TryGetValue(json.Text.ToLowerInvariant(), out var wanted)
            ? Field.Article(wanted)
            : throw json.Error($"an article has no '{json.Text}'. Its parts are {string.Join(", ", parts.Keys)}.");
    }

    private Field ReadColumn(JsonSource json) =>
        json.Entries.ConvertAll(title => placeholders.Fill(title.Text)) is [var top, .. var below]
            ? Field.Column(top, [.. below])
            : throw json.Error("a column needs its title.");

    private Field Modify(Field field, JsonSource json)
    {
        void With(string key, Func<JsonSource, Field> modify)
        {
            if (json[key] is { Content: not false } value)
                field = value.WithLocation(() => modify(value));
        }

        if (Forms.Where(key => json[key]?.Content is true).ToList() is [var one, var other, ..])
            throw json.Error($"a field cannot have both {one} and {other}. Keep one, or make two fields.");
        var culture = json["culture"]?.Text;
        With("find", value => field.Find(placeholders.Fill(value.Text)));
        With("without", value =>
            value.Entries.Aggregate(field, (pruned, query) => pruned.Without(placeholders.Fill(query.Text)))
        );
        With("visible", value => value.Boolean ? field.Visible() : field);
        With("html", value => value.Boolean ? field.AsHtml() : field);
        With("lineBreaks", value => value.Boolean ? field.KeepLineBreaks() : field);
        With("markdown", value => value.Boolean ? field.AsMarkdown() : field);
        With("index", value => field.At(value.Integer));
        With("slice", value =>
            value.Entries is { Count: 1 or 2 } ends
                ? field.Slice(
                    ends[0].Content is null ? 0 : ends[0].Integer,
                    ends is [_, { Content: not null } end] ? end.Integer : null
                )
                : throw value.Error("a slice is [start] or [start, end].")
        );
        With("regex", value => field.Re(value.Text));
        With("template", value => field.Template(placeholders.Fill(value.Text)));
        With("url", value => value.Boolean ? field.AsUrl() : field);
        With("file", value => field.AsFile(value.Content is true ? null : value.Text));
        With("number", value => field.AsNumber(value.Content is true ? culture : value.Text));
        With("date", value => field.AsDate(value.Content is true ? null : value.Text, culture));
        With("list", value => value.Boolean ? field.AsList() : field);
        With("optional", value => value.Boolean ? field.Optional() : field);
        With("required", value => value.Boolean ? field.Required() : field);
        return json["default"] is { } fallback
            ? field.Default(fallback.ToPlain(text => placeholders.Fill(text)))
            : field;
    }
}
