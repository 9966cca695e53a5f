using System.Collections.Frozen;
using System.Text.RegularExpressions;
using SpiderHost.Formatting;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Articles;

/// <summary>What an element's markup says that it is for. Where it says several things, the later here wins.</summary>
internal enum ElementRole : byte
{
    None,

    /// <summary>Named like the page's furniture, by a word that page builders also use for text.</summary>
    Doubtful,

    /// <summary>Named as the body of an article.</summary>
    Body,

    /// <summary>Menus, adverts, bylines, captions and the like. It may still be a wrapper around the article.</summary>
    Boilerplate,

    /// <summary>One of several summaries of other pages.</summary>
    Teaser,
    Comments,

    /// <summary>A control, or something hidden.</summary>
    NotText,
}

/// <summary>Reads an element's role from its name, its ARIA role and the words of its classes and id.</summary>
internal static partial class ElementRoles
{
    private const int MaxNameLength = 80;

    private static readonly FrozenDictionary<string, ElementRole>.AlternateLookup<ReadOnlySpan<char>> Words = Table(
        (
            ElementRole.Comments,
            "comment comments commentlist disqus respond replies kommentare comentarios commentaires"
        ),
        (
            ElementRole.Boilerplate,
            "ad ads adv advert adverts advertisement advertising adsbygoogle dfp sponsor sponsored promo promotion "
                + "outbrain taboola nav navbar navigation menu breadcrumb breadcrumbs pagination pager toolbar toc "
                + "sidebar footer masthead share shares sharing sharedaddy addthis social related relatedposts "
                + "recommended recommendations recirc recirculation trending popular readmore morestories alsoread "
                + "readalso teaser newsletter subscribe subscription signup cta donate cookie cookies consent gdpr "
                + "popup modal byline bio author authors dateline timestamp postmeta entrymeta articlemeta postinfo "
                + "tags taglist categories caption credit credits copyright gallery slideshow carousel rating "
                + "editsection catlinks navbox printfooter noprint nocontent skiplink"
        ),
        (
            ElementRole.Body,
            "articlebody articlecontent articletext entrycontent entrybody postcontent postbody posttext storybody "
                + "storycontent storytext bodytext bodycopy blogcontent newscontent newstext markdownbody"
        ),
        (
            ElementRole.Doubtful,
            "widget meta header banner tools actions date time info links more next prev previous video player "
                + "image img picture photo media button btn follow like print form search login category tag topics"
        ),
        (ElementRole.NotText, "sronly visuallyhidden screenreader headerlink")
    );

    // These name the state of an element, or the subject of a post, and not the element itself.
    private static readonly string[] IgnoredPrefixes =
    [
        "tag-",
        "category-",
        "has-",
        "is-",
        "no-",
        "with-",
        "not-",
        "hide-",
        "show-",
        "type-",
        "format-",
        "topic-",
    ];

    public static ElementRole Of(PageTree tree, int element, string name, bool showsHidden)
    {
        if (name is "html" or "body")
            return ElementRole.None;
        var role = OfName(tree, element, name);
        Span<char> buffer = stackalloc char[256];
        for (var at = 0; at < tree.AttributeCount(element) && role != ElementRole.NotText; at++)
        {
            var said = tree.AttributeName(element, at) switch
            {
                "class" or "itemprop" or "data-testid" => OfNames(tree.AttributeValue(element, at, buffer)),
                "id" when !IsAnchor(tree, element, name) => OfNames(tree.AttributeValue(element, at, buffer)),
                "role" => OfAriaRole(tree.AttributeValue(element, at, buffer)),
                "hidden" or "style" when !showsHidden && IsHidden(tree, element) => ElementRole.NotText,
                "aria-hidden" when tree.AttributeValue(element, at, buffer) is "true" => ElementRole.Boilerplate,
                _ => ElementRole.None,
            };
            role = said > role ? said : role;
        }

        return role;
    }

    private static ElementRole OfName(PageTree tree, int element, string name) =>
        name switch
        {
            "button" when Layout.HeadingLevel(tree.Name(tree.Parent(element))) > 0 => ElementRole.None,
            "aside" when Note().IsMatch($"{tree.Attribute(element, "class")} {tree.Attribute(element, "role")}") =>
                ElementRole.None,
            "button" or "select" or "svg" or "object" or "dialog" or "label" => ElementRole.NotText,
            "nav" or "aside" or "footer" or "figcaption" => ElementRole.Boilerplate,
            "header" or "form" or "time" => ElementRole.Doubtful,
            _ => Layout.IsRendered(tree, name) ? ElementRole.None : ElementRole.NotText,
        };

    // React streams the parts of a page in hidden elements with such ids as "S:0", and its script moves them.
    private static bool IsHidden(PageTree tree, int element) =>
        (Visibility.IsHidden(tree, element) && tree.Attribute(element, "id") is not ['S', ':', ..])
        || ForScreenReaders().IsMatch(tree.Attribute(element, "style") ?? "");

    private static ElementRole OfAriaRole(ReadOnlySpan<char> role) =>
        role is "navigation" or "complementary" or "contentinfo" or "banner" or "menu" or "dialog" or "alertdialog"
            ? ElementRole.Boilerplate
            : ElementRole.None;

    /// <summary>The id of a heading or a section is usually made from its title, which may be about anything.</summary>
    private static bool IsAnchor(PageTree tree, int element, string name) =>
        Layout.HeadingLevel(name) > 0
        || Layout.HeadingLevel(tree.Name(tree.Parent(element))) > 0
        || (name is "section" or "dt" && tree.AttributeCount(element) == 1);

    private static ElementRole OfNames(ReadOnlySpan<char> names)
    {
        // Among other classes these may hold only for some screens.
        var role = names is "hidden" or "hide" or "d-none" ? ElementRole.Boilerplate : ElementRole.None;
        foreach (var range in names.SplitAny(" \t\r\n"))
        {
            var said = IsIgnored(names[range]) ? ElementRole.None : OfWords(names[range]);

            // A longer name, such as "field--label-visually-hidden", hides only a part of the element.
            if (said == ElementRole.NotText && names[range].Length > "u-visually-hidden-text".Length)
                continue;

            // Beside a name for the body, one such as "ads-enabled" is only a remark on it.
            var isBody =
                (role, said)
                is
                    (ElementRole.Body, ElementRole.Boilerplate)
                    or
                    (ElementRole.Boilerplate, ElementRole.Body);
            role =
                isBody ? ElementRole.Body
                : said > role ? said
                : role;
        }

        return role;
    }

    private static bool IsIgnored(ReadOnlySpan<char> name)
    {
        foreach (var prefix in IgnoredPrefixes)
        {
            if (name.StartsWith(prefix))
                return true;
        }

        return name.Length > MaxNameLength || name.ContainsAny(':', '[');
    }

    /// <summary>Looks up each word of a name such as "post_shareBar", alone and joined to the one before.</summary>
    private static ElementRole OfWords(ReadOnlySpan<char> name)
    {
        Span<char> letters = stackalloc char[MaxNameLength];
        var (role, length, start, previousStart) = (ElementRole.None, 0, 0, 0);
        for (var at = 0; at < name.Length; at++)
        {
            if (!char.IsAsciiLetter(name[at]))
                continue;
            letters[length++] = char.ToLowerInvariant(name[at]);
            if (!EndsWord(name, at))
                continue;
            Words.TryGetValue(letters[start..length], out var alone);
            Words.TryGetValue(letters[previousStart..length], out var joined);
            role = (ElementRole)Math.Max((byte)role, Math.Max((byte)alone, (byte)joined));
            (previousStart, start) = (start, length);
        }

        return role;
    }

    private static bool EndsWord(ReadOnlySpan<char> name, int at) =>
        at + 1 == name.Length
        || !char.IsAsciiLetter(name[at + 1])
        || (char.IsAsciiLetterLower(name[at]) && char.IsAsciiLetterUpper(name[at + 1]));

    private static FrozenDictionary<string, ElementRole>.AlternateLookup<ReadOnlySpan<char>> Table(
        params (ElementRole Role, string Words)[] groups
    ) =>
        groups
            .SelectMany(group => group.Words.Split(' '), (group, word) => KeyValuePair.Create(word, group.Role))
            .ToFrozenDictionary(StringComparer.Ordinal)
            .GetAlternateLookup<ReadOnlySpan<char>>();

    [GeneratedRegex(@"clip: ?rect\([01]")]
    private static partial Regex ForScreenReaders();

    [GeneratedRegex("note|admonition|callout|warning")]
    private static partial Regex Note();
}
