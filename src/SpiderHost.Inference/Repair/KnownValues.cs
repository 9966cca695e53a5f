using System.Globalization;

namespace SpiderHost.Inference.Repair;

/// <summary>The values that a field is expected to have, and how well others agree with them.</summary>
internal sealed class KnownValues
{
    private const int MaxValues = 2000;
    private const int MaxValuesOfWord = 100;
    private const double MinOverlap = 0.45;

    private readonly Dictionary<string, int> _byKey = [];
    private readonly Dictionary<string, int> _byFigure = [];
    private readonly Dictionary<string, List<int>> _byWord = [];
    private readonly List<(int Words, int Times)> _values = [];
    private readonly Dictionary<PageValue, (int Index, double Likeness)> _nearest = [];
    private readonly int _count;

    public KnownValues(IEnumerable<string> texts, Response page)
    {
        foreach (var same in texts.Take(MaxValues).GroupBy(ValueText.Key))
        {
            var (text, index) = (same.First(), _values.Count);
            var (shape, words) = (new ValueShape(text), ValueText.Words(text));
            _byKey[same.Key] = index;
            _values.Add((words.Count, same.Count()));
            _count += same.Count();
            if (FigureOf(text, shape, page) is { } figure)
                _byFigure.TryAdd(figure, index);
            // A figure that is nearly the same is another figure.
            foreach (var word in shape.IsDate || (shape.IsFigure && words.Count < 4) ? [] : words)
                (_byWord.TryGetValue(word, out var list) ? list : _byWord[word] = []).Add(index);
        }
    }

    public bool IsEmpty => _count == 0;

    /// <summary>From 0 to 1: the F1 of the values against these, in which an edited text counts in part.</summary>
    public double Agreement(IReadOnlyCollection<PageValue> values)
    {
        var (total, used) = (0.0, (Dictionary<int, int>?)null);
        foreach (var value in values.Take(MaxValues))
        {
            var (index, likeness) = _nearest.TryGetValue(value, out var known)
                ? known
                : _nearest[value] = Nearest(value);
            if (likeness > 0 && ((used ??= [])[index] = used.GetValueOrDefault(index) + 1) <= _values[index].Times)
                total += likeness;
        }
        return total == 0 ? 0 : 2 * total / (Math.Min(values.Count, MaxValues) + _count);
    }

    private static string? FigureOf(string text, ValueShape shape, Response page) =>
        shape switch
        {
            { IsDate: true } => new Sites.Dates.DateReader(null, null).Read(text, page)?.Split('T')[0],
            { IsNumber: true } when text.Count(char.IsLetter) <= 15 => Sites
                .Numbers.NumberReader.Read(text, null, page)
                ?.ToString("G29", CultureInfo.InvariantCulture),
            _ => null,
        };

    private (int Index, double Likeness) Nearest(PageValue value)
    {
        if (_byKey.TryGetValue(value.Key, out var index))
            return (index, 1);
        if (
            _byFigure.Count > 0
            && value.Text.Length <= 60
            && FigureOf(value.Text, value.Shape, value.Scope.Page) is { } figure
            && _byFigure.TryGetValue(figure, out index)
        )
            return (index, 0.85);
        var words = ValueText.Words(value.Text);
        var best = words
            .SelectMany(word => _byWord.TryGetValue(word, out var list) && list.Count <= MaxValuesOfWord ? list : [])
            .CountBy(each => each)
            .Select(each => (Index: each.Key, Likeness: 2.0 * each.Value / (words.Count + _values[each.Key].Words)))
            .DefaultIfEmpty()
            .MaxBy(each => each.Likeness);
        return best.Likeness < MinOverlap ? default : (best.Index, 0.93 * best.Likeness);
    }
}
