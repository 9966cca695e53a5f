using SpiderHost.Inference.Queries;
using SpiderHost.Selectors;
using SpiderHost.Sites;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Repair;

/// <summary>Writes the ways in which a spider could ask for a set of values, from the most lasting down.</summary>
internal static class SourceWriter
{
    // What the query writer asks for a position. A class that a tool made lasts longer than several of those.
    private const double PositionCost = QuerySteps.PositionCost;
    private const double GeneratedCost = PositionCost + 8;

    public static IEnumerable<(QuerySource Source, double Cost)> For(
        SpiderQuery query,
        ValueSearch search,
        ValueGroup group
    )
    {
        var first = group.Values[0];
        var byScope = group.Values.ToLookup(value => value.ScopeIndex);
        bool IsRight(QuerySource source) =>
            search
                .Scopes.Index()
                .All(scope =>
                    search
                        .Reader.Of(
                            scope.Item.Selector.AsMarkup()!,
                            FieldReads.Matches(query, source.ToField(), scope.Item.Selector)
                        )
                        .Select(value => value.Key)
                        .SequenceEqual(byScope[scope.Index].Select(value => value.Key))
                );

        // Only the literal can be changed, so a label or a title is best replaced by another.
        if (
            OfKind(query.Source, first)
                .Where(source => !source.Texts.Any(text => text.AsSpan().ContainsAny('{', '}')))
                .FirstOrDefault(IsRight) is
            { } sameKind
        )
            return [(sameKind, 0)];

        var targets = search
            .Scopes.Select(
                (scope, index) =>
                    TargetOf(query, search.Reader, scope.Selector.AsMarkup()!, [.. byScope[index]], first.Suffix)
            )
            .ToList();
        var written = QueryWriter.Candidates(targets).Take(1).Select(found => (found.Text, found.Cost)).ToList();
        if (written is not [{ Cost: < PositionCost }])
        {
            written.AddRange(
                group
                    .Queries.OrderBy(text => text.Length)
                    .Where(text => QueryWriter.IsRight(text, targets))
                    .Take(1)
                    .Select(text => (text, GeneratedCost))
            );
            written.AddRange(
                ByLabel(first)
                    .Where(text => IsRight(QuerySource.Of(text)))
                    .Take(1)
                    .Select(text => (text, PositionCost - 1))
            );
        }
        return written
            .OrderBy(each => each.Cost)
            .Select(each => (QuerySource.Of(WithSuffix(each.Text, first.Suffix, query.Source.Texts[0])), each.Cost));
    }

    private static string WithSuffix(string text, string suffix, string old)
    {
        if (suffix.Length == 0 || text.StartsWith(".//", StringComparison.Ordinal))
            return text;
        if (text == ".")
            return suffix == PageValue.OwnText ? "./text()" : $"@{suffix["::attr(".Length..^1]}";
        // Other pages may have markup within the value, whose text the old query took too.
        var takesInnerText =
            old.EndsWith("//text()", StringComparison.Ordinal) || old.EndsWith(" ::text", StringComparison.Ordinal);
        return suffix == PageValue.OwnText && takesInnerText ? $"{text} {suffix}" : text + suffix;
    }

    // A match with nothing to read does no harm, and neither does a second link to the same page.
    private static QueryTarget TargetOf(
        SpiderQuery query,
        ValueReader reader,
        NodeSelector scope,
        List<PageValue> values,
        string suffix
    ) =>
        new(scope, values.ConvertAll(value => value.Element))
        {
            Tolerates = other =>
                query.Role switch
                {
                    QueryRole.Lines => Sites.Tables.TableColumns.IsHeadingRow(scope.At(other), []),
                    QueryRole.Block => false,
                    _ when suffix.Length > PageValue.OwnText.Length => scope
                        .At(other)
                        .Attr(suffix["::attr(".Length..^1])
                        is null,
                    _ => reader.Of(scope, [scope.At(other)]) is var found
                        && (
                            found.Count == 0
                            || (
                                reader.ReadsLinks
                                && scope.Node > 0
                                && query.Inner.Count == 0
                                && query.DetailLevel is not null
                                && values.Exists(value => value.Text == found[0].Text)
                            )
                        ),
                },
        };

    private static IEnumerable<QuerySource> OfKind(QuerySource old, PageValue value)
    {
        if (old.Kind == QueryKind.Label)
            return value.Label.Trim(' ', ':', '：') is { Length: > 0 } label ? [old with { Texts = [label] }] : [];
        var titles = ValueLabels
            .TitlesAbove(value.Tree, value.Tree.Closest(value.Element, "td"), acceptsPlainRows: true)
            .Distinct()
            .ToList();
        return old.Kind == QueryKind.Column
            ? Enumerable
                .Range(0, Math.Max(0, titles.Count - old.Texts.Count + 1))
                .Select(start => old with { Texts = titles.GetRange(start, old.Texts.Count) })
            : [];
    }

    /// <summary>XPath for what follows a label, for a value whose own markup says nothing.</summary>
    private static IEnumerable<string> ByLabel(PageValue value)
    {
        var (tree, isOwnText) = (value.Tree, value.Suffix == PageValue.OwnText);
        var label =
            isOwnText && tree.ChildElements(value.Element).FirstOrDefault() is > 0 and var inner
                ? inner
                : tree.PreviousElement(value.Element);
        if (
            label == PageTree.None
            || value.Label.Length == 0
            || value.Label.AsSpan().ContainsAny("'{}")
            || value.Label.Any(char.IsDigit)
            || !CssText.IsPlainName(tree.Name(label)!)
            || !CssText.IsPlainName(value.Name)
        )
            return [];
        var step =
            label > value.Element ? "text()[1]"
            : isOwnText ? $"{value.Name}[1]/text()"
            : $"{value.Name}[1]";
        return value.Suffix.Length > PageValue.OwnText.Length
            ? []
            : [$".//{tree.Name(label)}[normalize-space()='{value.Label}']/following-sibling::{step}"];
    }
}
