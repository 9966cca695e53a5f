using System.Globalization;
using System.Text;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Robots;

/// <summary>What a robots.txt says to one crawler, by RFC 9309: the longest match wins, and Allow wins a tie.</summary>
internal sealed record RobotsRules(IReadOnlyList<(string Pattern, bool Allows)> Rules, double CrawlDelay)
{
    /// <summary>As much as the RFC asks a crawler to read.</summary>
    public const int MaxBytes = 500 * 1024;

    public const double MaxCrawlDelay = 600;

    public static RobotsRules None { get; } = new([], 0);

    /// <summary>
    /// The crawler's name within a User-Agent, which in "Mozilla/5.0 (compatible; MyBot/1.0)" is MyBot.
    /// </summary>
    public static string TokenOf(string userAgent) => LeadingToken(userAgent.Split("compatible;", 2)[^1].Trim());

    public static RobotsRules Parse(ReadOnlySpan<byte> body, string token)
    {
        Group own = new(),
            anyone = new();
        var current = new HashSet<Group>();
        var hasRules = false;
        foreach (var line in ToLatin1Text(body).Split('\n', '\r'))
        {
            if (line.Split('#')[0].Split(':', 2, StringSplitOptions.TrimEntries) is not [var key, var value])
                continue;
            switch (key.ToLowerInvariant())
            {
                case "user-agent" or "useragent" or "user agent":
                    if (hasRules)
                        current.Clear();
                    hasRules = false;
                    Group? named = null;
                    if (value is "*" or ['*', ' ' or '\t', ..])
                        named = anyone;
                    else if (token.Length > 0 && LeadingToken(value).Equals(token, StringComparison.OrdinalIgnoreCase))
                        named = own;
                    if (named is not null && current.Add(named))
                        named.IsNamed = true;
                    break;
                case ("allow" or "disallow") and var kind:
                    hasRules = true;
                    foreach (var group in current.Where(_ => value.Length > 0))
                        group.Rules.Add((Comparable(value), kind == "allow"));
                    break;
                case "crawl-delay"
                    when double.TryParse(
                        value,
                        NumberStyles.AllowDecimalPoint,
                        CultureInfo.InvariantCulture,
                        out var seconds
                    ):
                    hasRules = true;
                    foreach (var group in current)
                        group.CrawlDelay = seconds > 0 ? Math.Min(seconds, MaxCrawlDelay) : 0;
                    break;
            }
        }
        var chosen = own.IsNamed ? own : anyone;
        return new(
            [.. chosen.Rules.OrderByDescending(rule => rule.Pattern.Length).ThenByDescending(rule => rule.Allows)],
            chosen.CrawlDelay
        );
    }

    public bool Allows(WebUrl url)
    {
        if (Rules.Count == 0)
            return true;
        var path = Comparable(url.PathAndQuery).Replace("*", "%2A").Replace("$", "%24");
        foreach (var (pattern, allows) in Rules)
        {
            if (Matches(pattern, path))
                return allows;
        }
        return true;
    }

    // One character for each byte, so that a rule in any encoding matches a URL escaped in that encoding.
    private static string ToLatin1Text(ReadOnlySpan<byte> body)
    {
        body = body[..Math.Min(body.Length, MaxBytes)];
        var isWide = body is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [> 0, 0, ..] or [0, > 0, ..];
        return Encoding
            .Latin1.GetString(isWide ? Encoding.UTF8.GetBytes(TextFile.Decode(body)) : body)
            .TrimStart('\xEF', '\xBB', '\xBF');
    }

    private static string LeadingToken(string text) =>
        string.Concat(text.TakeWhile(each => char.IsAsciiLetterOrDigit(each) || each is '-' or '_'));

    private static string Comparable(string path) =>
        PercentEncoding.Normalize(PercentEncoding.Encode(path, PercentEncoding.Query, Encoding.Latin1));

    // Matching each piece between the stars as early as possible is always right, so there is no backtracking.
    private static bool Matches(string pattern, string path)
    {
        var isAnchored = pattern.EndsWith('$');
        var pieces = (isAnchored ? pattern[..^1] : pattern).Replace("$", "%24").Split('*');
        if (!path.StartsWith(pieces[0], StringComparison.Ordinal))
            return false;
        var rest = path.AsSpan(pieces[0].Length);
        for (var index = 1; index < pieces.Length; index++)
        {
            if (isAnchored && index == pieces.Length - 1)
                return rest.EndsWith(pieces[index]);
            if (rest.IndexOf(pieces[index]) is not (>= 0 and var at))
                return false;
            rest = rest[(at + pieces[index].Length)..];
        }
        return !isAnchored || rest.IsEmpty;
    }

    private sealed class Group
    {
        public bool IsNamed { get; set; }

        public List<(string Pattern, bool Allows)> Rules { get; } = [];

        public double CrawlDelay { get; set; }
    }
}
