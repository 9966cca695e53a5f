using SpiderHost.Inference.Markup;
using SpiderHost.Sites;

namespace SpiderHost.Inference.Repair;

/// <summary>
/// What one query read before the redesign: from the kept pages, or else from the last good job's items.
/// </summary>
internal sealed class OldReading
{
    private readonly Dictionary<Selector, List<Selector>> _matches;
    private readonly Scopes _scopes;

    /// <param name="query">The query as the spider has it now.</param>
    /// <param name="source">What the query was then.</param>
    /// <param name="scopes">Where it is asked.</param>
    public OldReading(SpiderQuery query, QuerySource source, Scopes scopes)
    {
        (Query, _scopes) = (query, scopes);
        Field = source == query.Source ? query.Field : query.Field.WithSource(source.ToField());
        _matches = scopes
            .Then.Distinct()
            .ToDictionary(scope => scope, scope => FieldReads.Matches(query, Field, scope));
        var all = _matches.Values.SelectMany(matches => matches);
        Reader = ValueReader.For(
            query.Role,
            all.FirstOrDefault(match => match.FieldValue is not "") ?? all.FirstOrDefault()
        );
        Places = _matches
            .Index()
            .Where(each => JsonValues.RootOf(each.Item.Key) is null && each.Item.Key.AsMarkup() is not null)
            .ToDictionary(
                each => each.Item.Key,
                each => Reader.Of(each.Item.Key.AsMarkup()!, each.Item.Value, each.Index)
            );
        var perScope = scopes.Items is { } items
            ? items.Records.Take(200).Select(TextsIn).ToList()
            : [.. _matches.Keys.Select(TextsIn)];
        AllTexts = [.. perScope.SelectMany(texts => texts)];
        Share = perScope.Share(texts => texts.Count > 0);
        UsualCount = perScope.Where(texts => texts.Count > 0).Select(texts => texts.Count).DefaultIfEmpty(1).Average();
    }

    public SpiderQuery Query { get; }

    /// <summary>The field as it was.</summary>
    public Field Field { get; }

    public ValueReader Reader { get; }

    /// <summary>Where in each old page or line it was read.</summary>
    public Dictionary<Selector, List<PageValue>> Places { get; }

    public List<string> AllTexts { get; }

    /// <summary>The share of pages or lines in which it found something.</summary>
    public double Share { get; }

    /// <summary>How many values it had there.</summary>
    public double UsualCount { get; }

    public bool ReachesSiblings =>
        Places
            .Values.SelectMany(values => values.Take(1))
            .Any(value => value.Element >= value.Tree.End(value.Scope.Node));

    public List<Selector> MatchesIn(Selector then) => _matches[then];

    /// <summary>The texts that the scope's record had. Null if the record is new.</summary>
    public List<string>? TextsFor(Scope now) =>
        now.Same is { } same ? TextsIn(same)
        : now.Item is { } item ? TextsIn(item)
        : null;

    /// <summary>The value, after its modifiers, that the scope's record had.</summary>
    public List<string> ValueFor(Scope now) =>
        now.Same is { } same ? FieldReads.Texts(Query, Field, same) : TextsIn(now.Item!);

    /// <summary>True if the texts around the field are still there, so that its own would be too.</summary>
    public bool AreNeighboursKept() =>
        _scopes
            .Now.Take(20)
            .ToList()
            .Share(now =>
                now.Same is { } same
                && Places.GetValueOrDefault(same) is [_, ..] own
                && SameRecord.ShareKept(Neighbours(own), now.Selector) > 0.4
            ) > 0.5;

    private static IEnumerable<string> Neighbours(List<PageValue> own)
    {
        const int Reach = 1000;
        var (tree, scope) = (own[0].Tree, own[0].Scope.Node);
        var (positions, inside) = (
            TextPositions.Of(tree),
            own.SelectMany(value => Enumerable.Range(value.Element, tree.End(value.Element) - value.Element))
                .ToHashSet()
        );
        var (from, to) = (
            positions.Before(own[0].Element) - Reach,
            positions.Before(tree.End(own[^1].Element)) + Reach
        );
        return Enumerable
            .Range(scope, tree.End(scope) - scope)
            .Where(node =>
                tree.IsText(node)
                && positions.Before(node) >= from
                && positions.Before(node) <= to
                && !inside.Contains(node)
                && Outline.Of(tree).Text(node) > 0
                && Regions.Of(tree).IsContent(tree.Parent(node))
            )
            .Select(tree.StringValue);
    }

    private List<string> TextsIn(Selector then) =>
        Places.GetValueOrDefault(then) is [_, ..] places
            ? places.ConvertAll(value => value.Text)
            : [.. _matches[then].Select(match => match.Text()).Where(text => text.Length > 0)];

    private List<string> TextsIn(Item item) => [.. SameRecord.TextsOf(item[Query.Name])];
}
