using AngleSharp.Dom;

namespace SpiderHost.Trees.Scanning;

/// <summary>How AngleSharp's parser treats the HTML elements of each name.</summary>
internal static class HtmlNames
{
    private const NodeFlags Void = NodeFlags.Special | NodeFlags.SelfClosing;

    public static readonly NameCache<Tag> Elements = new(name =>
        new(name, FlagsOf(name) | NodeFlags.HtmlMember, RoleOf(name))
    );

    public static readonly NameCache<AttributeName> Attributes = new(name => new(name, name));

    public static bool IsHeading(string name) => name is ['h', >= '1' and <= '6'];

    public static bool IsCell(string name) => name is "td" or "th";

    public static bool IsTableSection(string name) => name is "tbody" or "thead" or "tfoot";

    public static bool IsTablePart(string name) =>
        name is "tr" or "caption" or "colgroup" or "col" || IsCell(name) || IsTableSection(name);

    public static bool EndsPlainly(string name) =>
        name is not ("html" or "body" or "form" or "table" or "template" or "object" or "applet" or "marquee")
        && !IsTablePart(name);

    /// <summary>These are read in the body as they are in the head.</summary>
    public static bool IsMetadata(string name) =>
        name
            is "script"
                or "meta"
                or "link"
                or "style"
                or "title"
                or "base"
                or "basefont"
                or "bgsound"
                or "noframes"
                or "template";

    private static TagRole RoleOf(string name) =>
        name switch
        {
            "div" or "ul" or "ol" or "dl" or "section" or "article" or "aside" or "header" or "footer" => TagRole.Block,
            "nav" or "main" or "figure" or "figcaption" or "blockquote" or "center" or "address" => TagRole.Block,
            "fieldset" or "details" or "summary" or "dialog" or "dir" or "menu" or "hgroup" => TagRole.Block,
            "a" or "b" or "i" or "u" or "s" or "em" or "strong" or "code" or "font" => TagRole.Formatting,
            "small" or "big" or "strike" or "tt" or "nobr" => TagRole.Formatting,
            "li" or "dd" or "dt" => TagRole.ListItem,
            "img" or "input" => TagRole.Inline,
            "svg" or "math" or "frame" or "frameset" or "image" or "isindex" or "plaintext" or "xmp" => TagRole.Other,
            _ => OwnFlagsOf(name) == NodeFlags.None ? TagRole.Inline : TagRole.Other,
        };

    private static NodeFlags FlagsOf(string name) =>
        RoleOf(name) == TagRole.Block && name != "dialog" ? OwnFlagsOf(name) | NodeFlags.Special : OwnFlagsOf(name);

    private static NodeFlags OwnFlagsOf(string name) =>
        name switch
        {
            "html" or "table" or "template" => NodeFlags.Special | NodeFlags.Scoped | NodeFlags.HtmlTableScoped,
            "td" or "th" or "caption" or "object" or "applet" or "marquee" => NodeFlags.Special | NodeFlags.Scoped,
            "ul" or "ol" => NodeFlags.Special | NodeFlags.HtmlListScoped,
            "p" or "li" or "dd" or "dt" => NodeFlags.Special | NodeFlags.ImpliedEnd,
            "option" or "optgroup" or "rb" or "rp" or "rt" or "rtc" => NodeFlags.ImpliedEnd,
            "pre" or "textarea" => NodeFlags.Special | NodeFlags.LineTolerance,
            "script" or "style" or "iframe" or "noembed" or "noframes" => NodeFlags.Special | NodeFlags.LiteralText,
            "br" or "img" or "input" or "hr" or "area" or "wbr" or "embed" or "keygen" => Void,
            "meta" or "link" or "base" or "basefont" or "bgsound" => Void,
            "col" or "source" or "track" or "param" or "menuitem" => Void,
            "head" or "body" or "title" or "noscript" or "form" or "select" or "button" => NodeFlags.Special,
            "listing" or "time" or "output" => NodeFlags.Special,

            _ when IsHeading(name) || IsTablePart(name) => NodeFlags.Special,
            _ => NodeFlags.None,
        };
}
