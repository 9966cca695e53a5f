using Fastenshtein;

namespace SpiderHost.Text;

/// <summary>Suggestions for a mistyped name.</summary>
internal static class Spelling
{
    /// <summary>" Did you mean 'x'?" with its leading space, or nothing if no name is near.</summary>
    public static string Suggest(string typed, IEnumerable<string> names) =>
        Nearest(typed, names) is { } name ? $" Did you mean '{name}'?" : "";

    public static string? Nearest(string typed, IEnumerable<string> names)
    {
        var wanted = Fold(typed);
        return names
            .Select(name => (Name: name, Folded: Fold(name), Distance: Levenshtein.Distance(wanted, Fold(name))))
            .Where(each =>
                each.Distance <= Math.Max(2, wanted.Length / 3)
                || (wanted.Length >= 3 && each.Folded.Contains(wanted, StringComparison.Ordinal))
            )
            .OrderBy(each => each.Distance)
            .Select(each => each.Name)
            .FirstOrDefault();
    }

    /// <summary>A name without regard to case and underscores.</summary>
    public static string Fold(string name) => name.Replace("_", "").ToLowerInvariant();

    /// <summary>Page text cut to fit in a message.</summary>
    public static string Shorten(string text, int length = 80) =>
        text.Length <= length ? text : $"{text.AsSpan(0, length)}...";
}
