using SpiderHost.Items;

namespace SpiderHost.Sites;

/// <summary>The names are part of the stored evidence.</summary>
internal enum QueryKind
{
    Query,
    Label,
    Column,
}

/// <summary>
/// What a field looks for, as its spider wrote it: a query, a label, or a column's titles from the top.
/// </summary>
internal sealed record QuerySource(QueryKind Kind, IReadOnlyList<string> Texts)
{
    public static QuerySource Of(string query) => new(QueryKind.Query, [query]);

    public Field ToField() =>
        Kind switch
        {
            QueryKind.Label => Field.Label(Texts[0]),
            QueryKind.Column => Field.Column(Texts[0], [.. Texts.Skip(1)]),
            _ => Field.Of(Texts[0]),
        };

    public bool Equals(QuerySource? other) => Kind == other?.Kind && Texts.SequenceEqual(other.Texts);

    public override int GetHashCode() => HashCode.Combine(Kind, Texts[0]);

    public override string ToString() =>
        Kind == QueryKind.Query ? Texts[0] : $"{Kind}({string.Join(", ", Texts.Select(PlainJson.ToText))})";
}
