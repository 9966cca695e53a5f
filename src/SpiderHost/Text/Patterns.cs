using System.Text.RegularExpressions;
using BitFaster.Caching.Lru;

namespace SpiderHost.Text;

/// <summary>
/// The user's regular expressions, compiled once and limited in time because they run on untrusted pages.
/// </summary>
internal static class Patterns
{
    public static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(5);

    private static readonly ConcurrentLru<(string Pattern, RegexOptions Options), Regex> Cache = new(capacity: 2048);

    public static Regex Get(string pattern, RegexOptions options = RegexOptions.None) =>
        Cache.GetOrAdd((pattern, options), key => Compile(key.Pattern, key.Options));

    /// <summary>
    /// As in Scrapy: the group named "extract" if there is one, else every group, else the whole match.
    /// </summary>
    public static IEnumerable<string> Extract(Regex regex, string text) => regex.Matches(text).SelectMany(ValuesOf);

    private static IEnumerable<string> ValuesOf(Match match)
    {
        if (match.Groups.ContainsKey("extract"))
            return [match.Groups["extract"].Value];
        return match.Groups.Count == 1 ? [match.Value] : match.Groups.Values.Skip(1).Select(group => group.Value);
    }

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
