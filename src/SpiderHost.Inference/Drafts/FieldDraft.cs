namespace SpiderHost.Inference.Drafts;

internal enum FieldSource
{
    Query,
    Column,
    Label,
    Article,
}

internal enum FieldType
{
    Text,
    Url,
    Number,
    Date,
}

/// <summary>A field as data, which can be run, or written as C# or as JSON.</summary>
/// <param name="Source">Where its value comes from.</param>
/// <param name="Text">The query, the column's title, the label, or the part of the article.</param>
internal sealed record FieldDraft(FieldSource Source, string Text)
{
    public string Name { get; init; } = "";
    public string? Find { get; init; }
    public int? Index { get; init; }
    public string? Pattern { get; init; }
    public FieldType Type { get; init; }
    public string? Culture { get; init; }
    public bool IsList { get; init; }
    public bool IsOptional { get; init; }
    public bool IsRequired { get; init; }

    /// <summary>A value that it gave, as the page wrote it.</summary>
    public string? Sample { get; init; }

    public static FieldDraft Of(string query) => new(FieldSource.Query, query);

    /// <summary>The same field with no conversion to a number or a date.</summary>
    public FieldDraft AsText() => Type == FieldType.Url ? this : this with { Type = FieldType.Text, Culture = null };

    /// <summary>The modifiers come in the order in which a JSON spider applies them.</summary>
    public Field ToField()
    {
        var field = Source switch
        {
            FieldSource.Column => Field.Column(Text),
            FieldSource.Label => Field.Label(Text),
            FieldSource.Article => Field.Article(Enum.Parse<ArticlePart>(Text)),
            _ => Field.Of(Text),
        };
        field = Find is null ? field : field.Find(Find);
        field = Index is { } index ? field.At(index) : field;
        field = Pattern is null ? field : field.Re(Pattern);
        field = Type switch
        {
            FieldType.Url => field.AsUrl(),
            FieldType.Number => field.AsNumber(Culture),
            FieldType.Date => field.AsDate(culture: Culture),
            _ => field,
        };
        field = IsList ? field.AsList() : field;
        field = IsOptional ? field.Optional() : field;
        return IsRequired ? field.Required() : field;
    }
}
