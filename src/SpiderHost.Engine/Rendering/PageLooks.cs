using SpiderHost.Selectors;

namespace SpiderHost.Engine.Rendering;

/// <summary>Tells from a page's markup alone whether a browser might show more of it.</summary>
internal static class PageLooks
{
    private const int LittleText = 200;

    private static readonly Query Scripts = Query.Css("script:not([type*='json' i], [type*='template' i]), body[onload]");
    private static readonly Query Body = Query.Css("body");
    private static readonly Query EmptyPlaces = Query.XPath(
        "//*[not(*)][not(normalize-space())][self::main or self::app-root or @id and (self::div or self::ul or self::section or self::tbody)]"
    );

    public static bool HasScripts(Response page) => Scripts.Select(page.Root).Count > 0;

    /// <summary>It has scripts, and hardly any text or an empty place for them to fill.</summary>
    public static bool IsScriptDrawn(Response page) =>
        HasScripts(page)
        && (EmptyPlaces.Select(page.Root).Count > 0 || Body.Select(page.Root).Sum(body => body.Text().Length) < LittleText);
}
