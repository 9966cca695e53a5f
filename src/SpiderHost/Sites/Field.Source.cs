using SpiderHost.Selectors;
using SpiderHost.Sites;

namespace SpiderHost;

// A field taken apart, so that its modifiers can be tried with another query.
public sealed partial class Field
{
    internal QuerySource? Source => _recipe.Source;

    internal FieldSet? InnerFields => _recipe.Inner;

    internal bool IsOptional => _recipe.IsOptional;

    internal bool TakesFirst => _recipe is { TakesFirst: true, IsList: false };

    internal bool IsUrl => _recipe.WantsPage;

    /// <summary>
    /// The rest of the field from its first <see cref="Find"/> on, to be read within the source's matches.
    /// </summary>
    internal Field? FromFind =>
        Array.FindIndex(_recipe.Narrowings, each => each.Query is not null) is >= 0 and var index
            ? WithSource(Of(_recipe.Narrowings[index].Query!), _recipe.Narrowings.Skip(index + 1))
            : null;

    internal static Field FromQuery(Query query, string text) =>
        new(new Recipe(text, query.Select) { Source = new(QueryKind.Query, [text]) });

    /// <summary>The same modifiers on what another field selects.</summary>
    internal Field WithSource(Field source) => WithSource(source, _recipe.Narrowings);

    private Field WithSource(Field source, IEnumerable<Narrowing> narrowings) =>
        narrowings.Aggregate(
            new Field(
                _recipe with
                {
                    Source = source.Source,
                    Select = source._recipe.Select,
                    Text = source._recipe.Text,
                    ColumnKeys = source.ColumnKeys,
                    Narrowings = [],
                }
            ),
            (narrowed, next) => narrowed.Narrow(next)
        );

    private Field Narrow(Narrowing next) =>
        new(
            _recipe with
            {
                Select = scope => next.Apply(_recipe.Select(scope)),
                Narrowings = [.. _recipe.Narrowings, next],
            }
        );

    /// <summary>A modifier that changes the matches. Only <see cref="Find"/> has a query.</summary>
    private sealed record Narrowing(string? Query, Func<List<Selector>, List<Selector>> Apply);
}
