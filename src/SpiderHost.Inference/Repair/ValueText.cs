using System.Text;
using System.Text.RegularExpressions;

namespace SpiderHost.Inference.Repair;

/// <summary>The forms in which values are compared, so that a change of case or punctuation is no change.</summary>
internal static partial class ValueText
{
    private const int MaxLength = 4000;

    /// <summary>Its letters and digits, in lower case. A text with none stays as it is.</summary>
    public static string Key(string text) =>
        Separators().Replace(Plain(text), "") is { Length: > 0 } key ? key : text.Trim();

    /// <summary>Its words and numbers. In a script without spaces, each character is a word.</summary>
    public static HashSet<string> Words(string text) => [.. Word().Matches(Plain(text)).Select(word => word.Value)];

    /// <summary>Dice's coefficient: 1 for the same members, and 0 for none in common.</summary>
    public static double Overlap<TMember>(HashSet<TMember> one, HashSet<TMember> other) =>
        one.Count == 0 || other.Count == 0 ? 0 : 2.0 * one.Count(other.Contains) / (one.Count + other.Count);

    private static string Plain(string text) =>
        Unpaired()
            .Replace(text.Length > MaxLength ? text[..MaxLength] : text, " ")
            .Normalize(NormalizationForm.FormKC)
            .ToLowerInvariant();

    [GeneratedRegex(@"[^\p{L}\p{M}\p{N}]+")]
    private static partial Regex Separators();

    // What Normalize throws on.
    [GeneratedRegex(@"[\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff]|\ufffe")]
    private static partial Regex Unpaired();

    [GeneratedRegex(@"[\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff]|[\p{L}\p{M}]+|\p{N}+")]
    private static partial Regex Word();
}
