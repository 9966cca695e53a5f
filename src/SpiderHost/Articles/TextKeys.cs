namespace SpiderHost.Articles;

/// <summary>Compares titles and names without regard to case, spaces and punctuation.</summary>
internal static class TextKeys
{
    public static string Of(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>A text's pairs of letters. Unlike words, they also serve for scripts that have no spaces.</summary>
    public static HashSet<int> PairsIn(string text)
    {
        var key = Of(text);
        return [.. key.Zip(key.Skip(1), (first, second) => (first << 16) | second)];
    }

    /// <summary>From 0 for nothing in common, to 1 for the same pairs.</summary>
    public static double Likeness(HashSet<int> one, HashSet<int> other) =>
        2.0 * one.Count(other.Contains) / Math.Max(1, one.Count + other.Count);
}
