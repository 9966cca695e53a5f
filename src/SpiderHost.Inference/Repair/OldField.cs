using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;

namespace SpiderHost.Inference.Repair;

/// <summary>What a field was before the redesign, and how much a value of today resembles that.</summary>
internal sealed class OldField
{
    private const int MaxSamples = 20;

    private readonly List<PageValue> _samples;
    private readonly List<ValueShape> _shapes;
    private readonly Dictionary<string, double> _names = [];
    private readonly HashSet<string> _fieldWords;
    private readonly HashSet<string> _signatures;
    private readonly HashSet<string> _labelWords;
    private readonly HashSet<string> _linkWords;
    private readonly double _region;
    private readonly double _linked;
    private readonly double _position;
    private readonly bool _isStruckOut;

    /// <param name="name">The field's name.</param>
    /// <param name="values">Where it was read. There are none if only items are left from then.</param>
    /// <param name="texts">What was read.</param>
    public OldField(string name, List<PageValue> values, List<string> texts)
    {
        _samples = values.Spread(MaxSamples);
        _shapes = texts.Spread(MaxSamples).ConvertAll(text => new ValueShape(text));
        _fieldWords = [.. MarkupNames.WordsOf(name.Split('.')[^1])];
        _signatures = [.. values.Spread(200).Select(value => value.Signature)];
        foreach (var (word, weight) in _samples.SelectMany(value => value.Names))
            _names[word] = _names.GetValueOrDefault(word) + (weight / _samples.Count);
        var firsts = values.DistinctBy(value => value.ScopeIndex).Take(MaxSamples).ToList();
        Label = firsts.CountBy(value => value.Label).FirstOrDefault(label => label.Value * 2 > firsts.Count).Key ?? "";
        _labelWords = [.. MarkupNames.WordsOf(Label)];
        _linked = _samples.Share(value => value.Link is not null);
        _linkWords = [.. _samples.SelectMany(LinkWords)];
        _region = _samples.Select(RegionOf).DefaultIfEmpty(1).Average();
        _position = firsts.Select(PositionOf).DefaultIfEmpty().Average();
        _isStruckOut = _samples.Exists(IsStruckOut);
    }

    /// <summary>The label that most of its pages or lines gave it.</summary>
    public string Label { get; }

    public bool IsFigure => _shapes.Share(shape => shape.IsFigure) > 0.5;

    public bool IsAbout(string key) =>
        MarkupNames.WordsOf(key).LastOrDefault() is { } word
        && (_fieldWords.Contains(word) || _names.GetValueOrDefault(word) > 0.9);

    public bool HadSignatureOf(PageValue value) => _signatures.Contains(value.Signature);

    public double ShapeLikeness(PageValue value) =>
        _shapes.Select(value.Shape.Likeness).OrderDescending().Take((_shapes.Count + 2) / 3).DefaultIfEmpty().Average();

    /// <summary>From 0 to 1: the words of its markup against the field's name and the old markup's.</summary>
    /// <param name="value">The value.</param>
    /// <param name="rarity">How much a word tells, from 0 for one that is all over the new page to 1.</param>
    public (double Field, double Markup) NameLikeness(PageValue value, Func<string, double> rarity)
    {
        var labelWords = value.Label.Length <= 25 ? MarkupNames.WordsOf(value.Label).ToList() : [];
        var field = _fieldWords
            .Select(word => Math.Max(value.Names.GetValueOrDefault(word), labelWords.Contains(word) ? 0.7 : 0))
            .DefaultIfEmpty()
            .Average();
        var shared = _names.Sum(name => name.Value * value.Names.GetValueOrDefault(name.Key) * rarity(name.Key));
        return (field, 1 - Math.Exp(-shared));
    }

    public double LabelLikeness(PageValue value)
    {
        if (_labelWords.Count == 0)
            return 0;
        var words = MarkupNames.WordsOf(value.Label).ToHashSet();
        return Math.Max(ValueText.Overlap(_labelWords, words), _labelWords.IsSubsetOf(words) ? 0.75 : 0);
    }

    /// <summary>What its tag, link, region and position add to a value's score, or take away.</summary>
    public double PlaceScore(PageValue value)
    {
        var score = (-2.5 * Math.Max(0, _region - RegionOf(value))) - (IsStruckOut(value) && !_isStruckOut ? 5 : 0);
        if (_samples.Count == 0)
            return score + 1;
        score += 0.6 * _samples.Share(old => old.Name == value.Name);
        score += Outline.IsHeading(_samples[0].Name) == Outline.IsHeading(value.Name) ? 0 : -0.4;
        score -= 0.6 * Math.Abs(_linked - (value.Link is null ? 0 : 1));
        score += LinkWords(value).Any(_linkWords.Contains) ? 0.6 : 0;
        score += value.Suffix == _samples[0].Suffix ? 0 : -0.8;
        return score + Math.Exp(-Math.Abs(_position - PositionOf(value)) / 2);
    }

    private static double RegionOf(PageValue value) =>
        value.Scope.Node > 0 ? 1 : Regions.Of(value.Tree).WeightOf(value.Element);

    private static bool IsStruckOut(PageValue value) =>
        Visibility.IsStruckOut(value.Tree, value.Element)
        || (value.Tree.Parent(value.Element) is > 0 and var parent && Visibility.IsStruckOut(value.Tree, parent));

    // The folders and the extension of a link's path, such as "author" or "pdf".
    private static IEnumerable<string> LinkWords(PageValue value) =>
        value.Link is { } link && value.Scope.Page.Resolve(link) is { } url
            ? url
                .Path.TrimEnd('/')
                .Split('/')
                .SkipLast(1)
                .Append(Path.GetExtension(url.Path))
                .SelectMany(MarkupNames.WordsOf)
            : [];

    // How much text lies between the headline, or the line's start, and the value, on a scale of logarithms.
    private static double PositionOf(PageValue value)
    {
        var (positions, scope) = (TextPositions.Of(value.Tree), value.Scope.Node);
        var start = scope > 0 ? scope : positions.Headline;
        var distance = positions.Before(value.Element) - positions.Before(start);
        return Math.Sign(distance) * Math.Log(1 + (Math.Abs(distance) / 50.0));
    }
}
