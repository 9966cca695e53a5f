using System.Text;
using System.Text.RegularExpressions;
using SpiderHost.Rendering;

namespace SpiderHost;

// What a response has to do with a browser.
public sealed partial class Response
{
    private const int MaxMissesKept = 10;
    private const int SniffedBytes = 1024;

    /// <summary>True if the body is the DOM that a browser rendered.</summary>
    public bool IsRendered => RenderResult is not null;

    /// <summary>The JSON responses that a rendered page fetched, in the order in which they arrived.</summary>
    public IReadOnlyList<Response> JsonReplies => RenderResult?.JsonReplies ?? [];

    /// <summary>The result of each <see cref="PageStep.Run"/> step, converted to the types that items hold.</summary>
    public IReadOnlyList<object?> ScriptResults => RenderResult?.ScriptResults ?? [];

    /// <summary>The PNG image from each <see cref="PageStep.Screenshot"/> step.</summary>
    public IReadOnlyList<byte[]> Screenshots => RenderResult?.Screenshots ?? [];

    internal RenderResult? RenderResult { get; set; }

    /// <summary>Set while a callback reads the page. Copies of the response share it.</summary>
    internal Http.QueryTally? Queries { get; set; }

    internal bool HasMatched { get; private set; }

    internal bool HasMissed { get; private set; }

    /// <summary>The queries that found nothing before any found something.</summary>
    internal List<Func<Selector, bool>>? Misses { get; private set; }

    /// <summary>Servers often call JSON and XML text/html, and a browser would turn them into a page.</summary>
    internal bool IsHtml =>
        (ContentType?.Contains("html", StringComparison.OrdinalIgnoreCase) ?? IsMarkup)
        && !DataStart().IsMatch(Encoding.UTF8.GetString(Body.Span[..Math.Min(Body.Length, SniffedBytes)]));

    /// <summary>
    /// A link such as #top stays on the page, but in a rendered app one such as #/items leads to another.
    /// </summary>
    internal bool StaysOnPage(string link) => link is ['#', ..] && !(IsRendered && link is [_, '/' or '!', ..]);

    internal void RecordQuery(string name, bool matched, bool foundElements = false, Func<Selector, bool>? query = null)
    {
        Diagnostics?.RecordQuery(name, matched, foundElements);
        Queries?.Record(matched);
        HasMatched |= matched;
        HasMissed |= !matched;
        if (HasMatched || query is null)
            return;
        Misses ??= [];
        if (Misses.Count < MaxMissesKept)
            Misses.Add(query);
    }

    // JSON, a feed, a sitemap, or declared XML that is not XHTML.
    [GeneratedRegex(
        """\A[\s\uFEFF]*(\{\s*["}]|\[\s*([-\d"{\[\]]|true|false|null)"""
            + """|<(rss|feed|urlset|sitemapindex)\b|<\?xml(?![\s\S]*<(!doctype )?html))""",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex DataStart();
}
