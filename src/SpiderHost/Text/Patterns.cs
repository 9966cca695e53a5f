using System.Text.RegularExpressions;

namespace SpiderHost.Text;

/// <summary>
/// The user's regular expressions, compiled once and limited in time because they run on untrusted pages.
/// </summary>
internal static class Patterns
{
    public static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(5);

    private static readonly BoundedCache<(string, RegexOptions), Regex> Cache = new(key =>
        Compile(key.Item1, key.Item2)
    );

    public static Regex Get(string pattern, RegexOptions options = RegexOptions.None) => Cache[(pattern, options)];

    /// <summary>
    /// As in Scrapy: the group named "extract" if there is one, else every group, else the whole match.
    /// </summary>
    public static IEnumerable<string> Extract(Regex regex, string text) =>
        regex
            .Matches(text)
            .SelectMany(match =>
                match.Groups.ContainsKey("extract") ? [match.Groups["extract"].Value]
                : match.Groups.Count == 1 ? [match.Value]
                : match.Groups.Values.Skip(1).Select(group => group.Value)
            );

    private static Regex Compile(string pattern, RegexOptions options)
    {
        try
        {
            // Patterns copied from a Scrapy spider name their groups in Python's way.
            return new Regex(pattern.Replace("(?P<", "(?<"), options | RegexOptions.CultureInvariant, TimeLimit);
        }
        catch (RegexParseException error)
        {
            throw new QueryException(
                $"Bad regular expression \"{pattern}\": {error.Error} at position {error.Offset}."
            );
        }
    }
}
