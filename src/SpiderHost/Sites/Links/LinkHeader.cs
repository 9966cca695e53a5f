using System.Text.RegularExpressions;

namespace SpiderHost.Sites.Links;

/// <summary>Reads the Link header (RFC 8288), with which many APIs name their next page.</summary>
internal static partial class LinkHeader
{
    /// <summary>The relation that a query such as <c>link:next</c> asks for, or null for any other query.</summary>
    public static string? RelationIn(string query) =>
        query.Trim() is ("link:next" or "link:prev" or "link:previous" or "link:first" or "link:last") and var known
            ? known["link:".Length..]
            : null;

    public static IEnumerable<string> Find(Headers headers, string relation) =>
        headers
            .GetAll("Link")
            .SelectMany(line => Link().Matches(line))
            .Where(link => Has(link, relation))
            .Select(link => link.Groups["url"].Value);

    private static bool Has(Match link, string relation) =>
        link.Groups["rel"].Captures is [var first, ..]
        && first.Value.Trim('"', '\'').Split(' ').Contains(relation, StringComparer.OrdinalIgnoreCase);

    [GeneratedRegex(
        """<(?<url>[^<>]*)>(?>\s*;\s*(?:rel\s*=\s*(?<rel>"[^"]*"|[^\s;,]*)|(?:"(?:[^"\\]|\\.)*"|[^;,"])*))*""",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Link();
}
