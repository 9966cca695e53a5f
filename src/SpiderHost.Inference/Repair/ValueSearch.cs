using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Repair;

/// <summary>Searches the pages or lines of today for what a query read then, and rates each set of values.</summary>
internal sealed class ValueSearch
{
    private const int MaxScopes = 60;
    private const int MaxRatedValues = 16;
    private const double MinRedesignedShare = 0.2;

    private readonly OldField _field;
    private readonly OtherValues _others = new();
    private readonly List<PageValue> _values;
    private readonly List<KnownValues?> _old;
    private readonly List<List<(KnownValues Values, double Trust)>> _structured;
    private readonly Dictionary<PageValue, Features> _features = [];
    private readonly Dictionary<string, int> _signatureCounts;
    private readonly Dictionary<string, double> _rarity;
    private readonly double _oldCount;
    private readonly int _oldVariety;
    private readonly double _oldShare;
    private readonly double _oldWholeness;
    private readonly bool _isRedesigned;

    public ValueSearch(OldReading then, Scopes scopes)
    {
        Scopes = scopes.Now.Where(scope => scope.Selector.AsMarkup() is not null).ToList().Spread(MaxScopes);
        var old = then.Places.Values.SelectMany(values => values).ToList();
        var texts = then.AllTexts;
        Reader = then.Reader with { MaxLength = Math.Max(2000, 5 * texts.Max(text => text.Length)) };
        _field = new(then.Query.Name, old, texts);
        (_oldCount, _oldShare, _oldVariety) = (then.UsualCount, then.Share, texts.Distinct().Count());
        var sampled = then.Places.Where(each => each.Value.Count > 0).ToList().Spread(MaxScopes);
        foreach (var (_, own) in sampled)
            _others.Add(Reader.Within(own[0].Scope, EndOf(own[0].Scope, then.ReachesSiblings), 0), own);
        _oldWholeness = Wholeness([.. sampled.SelectMany(each => each.Value)], _others.CountOf);

        _values =
        [
            .. Scopes
                .Select(scope => scope.Selector.AsMarkup()!)
                .SelectMany((root, index) => Reader.Within(root, EndOf(root, then.ReachesSiblings), index)),
        ];
        _signatureCounts = _values.CountBy(value => value.Signature).ToDictionary();
        var kinds = _values.DistinctBy(value => value.Signature).ToList();
        _isRedesigned = kinds.Share(_others.IsNewMarkup) >= MinRedesignedShare;
        _rarity = kinds
            .SelectMany(value => value.Names.Keys)
            .CountBy(word => word)
            .ToDictionary(word => word.Key, word => 1 / (1 + (word.Value / 12.0)));
        _old = Scopes.ConvertAll(scope =>
            then.TextsFor(scope) is { } known ? new KnownValues(known, scope.Selector.Page) : null
        );
        var trust = scopes.ArePages ? TrustIn(then) : null;
        _structured = Scopes.ConvertAll(scope => trust is null ? [] : StructuredFor(scope, trust));
        AreOldValuesTelling =
            Scopes
                .SelectMany(scope => then.TextsFor(scope) ?? [])
                .Select(ValueText.Key)
                .Distinct()
                .Sum(key => key.Length) >= 4;
    }

    /// <summary>Those that are searched.</summary>
    public List<Scope> Scopes { get; }

    public ValueReader Reader { get; }

    public OldField Field => _field;

    /// <summary>False if the old values are so short that any page may have them by chance.</summary>
    public bool AreOldValuesTelling { get; }

    /// <summary>From the best down.</summary>
    public List<Rating> Rank() =>
        [.. ValueGroups.Of(_values).Select(Rate).OfType<Rating>().OrderByDescending(rating => rating.Score)];

    /// <summary>What a field selects today.</summary>
    public ValueGroup Select(Func<Selector, List<Selector>> select) =>
        new(
            [
                .. Scopes.SelectMany(
                    (scope, index) => Reader.Of(scope.Selector.AsMarkup()!, select(scope.Selector), index)
                ),
            ],
            []
        )
        {
            IsCurrent = true,
        };

    /// <summary>Null for values that are plainly something else.</summary>
    public Rating? Rate(ValueGroup group)
    {
        if (group.Values.Count == 0)
            return null;
        var byScope = group.Values.ToLookup(value => value.ScopeIndex);
        var rated = group.Values.Spread(MaxRatedValues).ConvertAll(FeaturesOf);
        var (seenText, seenMarkup) = (rated.Share(each => each.HadText), rated.Share(each => each.HadMarkup));
        var values = Enumerable.Range(0, Scopes.Count).Select(index => byScope[index].ToList()).ToList();
        var same = values
            .Index()
            .Where(each => _old[each.Index] is { } old && (!old.IsEmpty || each.Item.Count > 0))
            .Select(each => _old[each.Index]!.Agreement(each.Item))
            .DefaultIfEmpty()
            .Average();
        // Where the markup is much as it was, what stood beside the field is not the field, unless the two changed
        // places.
        if (
            !_isRedesigned
            && rated.Share(each => each.SharesMarkup) > 0.8
            && (seenText > 0.8 || (same < 0.9 && !group.IsCurrent))
        )
            return null;
        var structured = values
            .Index()
            .Average(each =>
                _structured[each.Index]
                    .Select(known => known.Trust * known.Values.Agreement(each.Item))
                    .DefaultIfEmpty()
                    .Max()
            );
        var label = byScope.Take(MaxRatedValues).Average(scope => _field.LabelLikeness(scope.First()));
        var (shape, name, markup) = (
            rated.Average(each => each.Shape),
            rated.Average(each => each.Name),
            rated.Average(each => each.Markup)
        );
        var evidence = Math.Max(same * (AreOldValuesTelling ? 8 : 3), structured * 5);
        // One value may have the old shape by chance. Many different ones that all have it do not.
        var variety = Math.Min(_oldVariety, group.Values.Take(50).DistinctBy(value => value.Key).Count());
        var regularity = 2 * Math.Min(1, (variety - 1) / 4.0) * Math.Pow(shape, 3);
        var score =
            evidence
            + regularity
            + (3 * shape)
            + (2 * name)
            + (2 * markup)
            + (2 * label)
            + rated.Average(each => each.Place)
            - ListPenalty(group.Values, byScope.Count, same)
            - (seenText * (evidence > 4 ? 0.7 : 3))
            - (seenMarkup * (_isRedesigned ? 1.5 : 4));
        return new(group, score)
        {
            Same = same,
            Structured = structured,
            Shape = shape,
            Name = Math.Max(name, markup),
            Label = label,
        };
    }

    /// <summary>What it costs to have another number of values, a part of a list, strangers in it, or gaps.</summary>
    private double ListPenalty(List<PageValue> values, int filledScopes, double same)
    {
        var count = (double)values.Count / filledScopes;
        var strangers = 1 - ((double)values.CountBy(value => value.Signature).Max(kind => kind.Value) / values.Count);
        return ((_oldCount < 1.2 ? 0.9 : 0.6) * Math.Abs(Math.Log(count / _oldCount)))
            + (count == 1 && _oldCount >= 3 ? 1 - same : 0)
            + (2 * Math.Max(0, _oldWholeness - Wholeness(values, _signatureCounts.GetValueOrDefault)))
            + (strangers > 0 ? (0.3 + (1.5 * strangers)) * (1 - same) : 0)
            + (5 * Math.Max(0, _oldShare - ((double)filledScopes / Scopes.Count)));
    }

    // A line may go on in its siblings, up to the next one of its kind.
    private static int EndOf(NodeSelector scope, bool reachesSiblings)
    {
        var (tree, last) = (scope.Tree, scope.Node);
        string KindOf(int node) => $"{tree.Name(node)} {tree.Attribute(node, "class")}";
        for (
            var count = 0;
            reachesSiblings
                && count < 4
                && tree.NextElement(last) is not PageTree.None and var next
                && KindOf(next) != KindOf(scope.Node);
            count++
        )
            last = next;
        return tree.End(last);
    }

    /// <summary>The share of the values with such signatures that are among these. A whole list has 1.</summary>
    private static double Wholeness(List<PageValue> values, Func<string, int> countOf) =>
        Math.Min(
            1,
            (double)values.Count / Math.Max(1, values.Select(value => value.Signature).Distinct().Sum(countOf))
        );

    /// <summary>For each key of the old pages' structured data, how well the field agreed with it.</summary>
    private static Dictionary<string, double> TrustIn(OldReading then) =>
        then
            .Places.Where(each => each.Value.Count > 0)
            .SelectMany(each =>
                StructuredValues
                    .Of(each.Key.Page)
                    .Select(key => (key.Key, Agreement: new KnownValues(key, each.Key.Page).Agreement(each.Value)))
            )
            .GroupBy(each => each.Key)
            .ToDictionary(same => same.Key, same => same.Average(each => each.Agreement));

    private List<(KnownValues, double)> StructuredFor(Scope scope, Dictionary<string, double> trust) =>
        [
            .. StructuredValues
                .Of(scope.Selector.Page)
                // The article is only a guess, which the record's old values outweigh.
                .Where(key =>
                    !(scope.IsKnown && key.Key.StartsWith(StructuredValues.ArticlePrefix, StringComparison.Ordinal))
                )
                .Select(key =>
                    (
                        Texts: key,
                        Trust: trust.TryGetValue(key.Key, out var known) && known > 0.5 ? known
                        : _field.IsAbout(key.Key) ? (trust.ContainsKey(key.Key) ? 0.3 : 0.6)
                        : 0
                    )
                )
                .Where(each => each.Trust > 0)
                .OrderByDescending(each => each.Trust)
                .Take(8)
                .Select(each => (new KnownValues(each.Texts, scope.Selector.Page), each.Trust)),
        ];

    private Features FeaturesOf(PageValue value)
    {
        if (_features.TryGetValue(value, out var known))
            return known;
        var (name, markup) = _field.NameLikeness(value, word => _rarity.GetValueOrDefault(word, 1));
        var (isOwn, isShared) = (_field.HadSignatureOf(value), _others.HadSignatureOf(value));
        return _features[value] = new(
            _field.ShapeLikeness(value),
            name,
            markup,
            _field.PlaceScore(value) + (isOwn ? 1 : 0),
            _others.HadTextOf(value),
            !isOwn && isShared,
            isShared
        );
    }

    private sealed record Features(
        double Shape,
        double Name,
        double Markup,
        double Place,
        bool HadText,
        bool HadMarkup,
        bool SharesMarkup
    );
}

/// <summary>How likely it is that some values are the field's. Each part of the evidence is from 0 to 1.</summary>
internal sealed record Rating(ValueGroup Group, double Score)
{
    /// <summary>Agreement with the old values of the same records.</summary>
    public double Same { get; init; }

    /// <summary>Agreement with the page's structured data.</summary>
    public double Structured { get; init; }

    public double Shape { get; init; }

    public double Name { get; init; }

    public double Label { get; init; }

    public List<PageValue> Values => Group.Values;
}
