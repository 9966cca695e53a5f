using System.Text.RegularExpressions;
using SpiderHost.Selectors;

namespace SpiderHost.Rendering;

/// <summary>Tells from a page's markup alone whether a browser might show more of it.</summary>
internal static partial class PageHeuristics
{
    private const int MinTextLength = 200;

    private static readonly Query Scripts = Query.Css(
        "script:not([type*='json' i], [type*='template' i]), body[onload]"
    );
    private static readonly Query Body = Query.Css("body");
    private static readonly Query EmptyContainers = Query.XPath(
        "//*[not(*)][not(normalize-space())][self::main or self::app-root or @id and (self::div or self::ul or "
            + "self::section or self::tbody)]"
    );

    public static bool HasScripts(Response page) => Scripts.Finds(page.Root);

    /// <summary>The page has scripts, and either hardly any text or an empty container for them to fill.</summary>
    public static bool IsScriptRendered(Response page) =>
        HasScripts(page) && (HasLittleText(page) || EmptyContainers.Finds(page.Root));

    /// <summary>
    /// The page is an app shell: it has scripts, hardly any text, and an empty container for them to fill.
    /// </summary>
    public static bool IsShell(Response page) =>
        HasScripts(page) && HasLittleText(page) && EmptyContainers.Finds(page.Root);

    /// <summary>What the spider would read has {{ }} in it, for a script to fill in.</summary>
    public static bool ShowsTemplates(Response page, IReadOnlyList<Expectation> expectations) =>
        page.Body.Span.IndexOf("{{"u8) >= 0 && HasScripts(page) && Reading(page, expectations).Any(Template().IsMatch);

    /// <summary>An error page with a script, which may be a challenge that a browser can pass.</summary>
    public static bool MayBeChallenge(Response page) => page.Status is 403 or 429 or 503 && HasScripts(page);

    /// <summary>What the spider would read, or if that is not known, the page's text.</summary>
    public static IEnumerable<string> Reading(Response page, IReadOnlyList<Expectation> expectations) =>
        expectations.Count > 0
            ? expectations.SelectMany(each => each.ValuesIn(page))
            : Body.Select(page.Root).Select(body => body.Text());

    private static bool HasLittleText(Response page) => Reading(page, []).Sum(text => text.Length) < MinTextLength;

    [GeneratedRegex(@"\{\{[^{}]+\}\}")]
    private static partial Regex Template();
}
