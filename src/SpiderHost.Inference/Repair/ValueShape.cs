using System.Text.RegularExpressions;
using SpiderHost.Inference.Markup;

namespace SpiderHost.Inference.Repair;

/// <summary>What a text looks like, whatever it says: a date, a price, a name or a sentence.</summary>
internal sealed partial class ValueShape
{
    private const int MaxShortLength = 40;

    private readonly double _length;
    private readonly double _digits;
    private readonly double _capitals;
    private readonly bool _endsSentence;
    private readonly bool _isMoney;
    private readonly HashSet<string> _pattern;

    public ValueShape(string text)
    {
        _length = Math.Log(text.Length + 3);
        var start = text[..Math.Min(text.Length, 200)];
        _digits = (double)start.Count(char.IsDigit) / Math.Max(1, start.Count(char.IsLetterOrDigit));
        _capitals = start
            .Split(' ')
            .Where(word => word is [var first, ..] && char.IsLetter(first))
            .ToList()
            .Share(word => char.IsUpper(word[0]));
        _endsSentence = text is [.., '.' or '!' or '。'];
        IsDate = text.Length <= 60 && Date().IsMatch(text);
        _isMoney = text.Length <= MaxShortLength && _digits > 0 && Currency().IsMatch(text);
        IsNumber = !IsDate && text.Length <= MaxShortLength && OneNumber().IsMatch(text);
        var pattern = text.Length > MaxShortLength ? "" : $"^{Digits().Replace(Letters().Replace(text, "a"), "9")}$";
        _pattern = [.. Enumerable.Range(0, Math.Max(0, pattern.Length - 2)).Select(at => pattern.Substring(at, 3))];
    }

    public bool IsDate { get; }

    /// <summary>It is short, and has one number in it.</summary>
    public bool IsNumber { get; }

    /// <summary>Such a value may change while its record stays the same, as a price does.</summary>
    public bool IsFigure => IsDate || IsNumber || _digits > 0.5;

    /// <summary>From 0 to 1.</summary>
    public double Likeness(ValueShape other)
    {
        if (IsDate || other.IsDate)
            return IsDate != other.IsDate ? 0 : 1 - (0.15 * Math.Min(2, Math.Abs(_length - other._length)));
        var distance =
            (0.7 * Math.Max(0, Math.Abs(_length - other._length) - 0.25))
            + (2 * Math.Abs(_digits - other._digits))
            + (0.5 * Math.Abs(_capitals - other._capitals))
            + (_endsSentence == other._endsSentence ? 0 : 0.2)
            + (_isMoney == other._isMoney ? 0 : 0.7)
            + (_digits > 0 == other._digits > 0 || _pattern.Count == 0 ? 0 : 0.3)
            + (
                _pattern.Count > 0 && other._pattern.Count > 0
                    ? 0.4 * (1 - ValueText.Overlap(_pattern, other._pattern))
                    : 0
            );
        return Math.Exp(-distance);
    }

    [GeneratedRegex(
        @"(?<![\d-])(?:(?:19|20)\d\d[-/.年] ?[01]?\d[-/.月] ?[0-3]?\d|[0-3]?\d[-/.] ?[0-3]?\d[-/.] ?(?:19|20)\d\d"
            + @"|[0-3]?\d/[0-3]?\d/\d\d"
            + @"|[0-3]?\d(?:\.|st|nd|rd|th)?[ -](?:de )?\p{L}{3,12}\.?,?[ -](?:de )?(?:19|20)\d\d"
            + @"|\p{L}{3,12}\.? [0-3]?\d(?:st|nd|rd|th)?,? (?:19|20)\d\d)(?!\d)"
    )]
    private static partial Regex Date();

    [GeneratedRegex(@"\p{Sc}|\b(?:USD|EUR|GBP|CHF|kr|zł|Kč)\b")]
    private static partial Regex Currency();

    [GeneratedRegex(@"^\D*\d+(?:[.,' ]\d+)*\D*$")]
    private static partial Regex OneNumber();

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Letters();

    [GeneratedRegex(@"\d+")]
    private static partial Regex Digits();
}
