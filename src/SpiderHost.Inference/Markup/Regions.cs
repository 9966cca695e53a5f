using System.Text.RegularExpressions;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Markup;

/// <summary>Tells a page's own content from its menus, footers and sidebars, by tags, roles, classes and ids.</summary>
internal sealed partial class Regions
{
    private const float Menu = 0.15f;
    private const float Aside = 0.35f;
    private const float Hidden = 0.4f;

    private readonly PageTree _tree;
    private readonly Outline _outline;
    private readonly float[] _weights;
    private readonly Dictionary<string, float> _names = [];
    private readonly int _heading;

    private Regions(PageTree tree)
    {
        (_tree, _outline, _weights) = (tree, Outline.Of(tree), new float[tree.End(0)]);
        Main = tree.Named("main")
            .Concat(Enumerable.Range(0, tree.End(0)).Where(node => tree.Attribute(node, "role") == "main"))
            .FirstOrDefault(node => _outline.Text(node) * 10 > _outline.Text(0), PageTree.None);
        _heading = tree.Named("h1").Take(2).ToList() is [var only] ? only : PageTree.None;
    }

    /// <summary>The element that the page marks as its main part, if any.</summary>
    public int Main { get; }

    public static Regions Of(PageTree tree) => tree.Cache.Keep(0, () => new Regions(tree));

    public bool IsContent(int element) => WeightOf(element) > Hidden;

    /// <summary>1 for content, and less the more surely an element is not.</summary>
    public float WeightOf(int element)
    {
        if (element == 0 || _tree.IsXml || element == Main)
            return 1;
        if (_weights[element] == 0)
            _weights[element] = Math.Min(WeightOf(_tree.Parent(element)), OwnWeight(element));
        return _weights[element];
    }

    private float OwnWeight(int element)
    {
        var name = _tree.Name(element);
        if (Outline.IsUnread(_tree, element))
            return Menu;
        if (name is "html" or "body" || Holds(element, Main))
            return 1;
        var share = (double)_outline.Text(element) / Math.Max(1, _outline.Text(0));
        var isInArticle = name is "header" or "footer" && IsInArticle(element);
        var weight = (name, _tree.Attribute(element, "role")) switch
        {
            ("nav" or "footer" or "dialog", _)
            or (_, "navigation" or "contentinfo" or "menu" or "menubar" or "dialog") when !isInArticle => Menu,
            ("aside" or "header", _)
            or (_, "complementary" or "banner") when !isInArticle && !Holds(element, _heading) => Aside,
            _ => 1,
        };
        // A wrapper of the whole page may be named for what is beside its content, as "with-sidebar" is.
        var names = _outline.Classes(element).Append(_tree.Attribute(element, "id") ?? "").ToList();
        var isPlainlyAside = names.Exists(each => each is "sidebar" or "footer" or "menu" or "related");
        var isWrapper =
            share > 0.85
            || (share > 0.5 && !isPlainlyAside && _outline.LinkText(element) < 0.8 * _outline.Text(element));
        if (isWrapper || Holds(element, _heading))
            return share > 0.8 ? 1 : weight;
        foreach (var each in names)
            weight = Math.Min(weight, WeightOfName(each));
        if (Visibility.IsHidden(_tree, element))
            weight = Math.Min(weight, Hidden);
        var isBesideMain = Main != PageTree.None && (element < Main || element >= _tree.End(Main));
        return isBesideMain ? Math.Min(weight, Hidden) : weight;
    }

    private bool IsInArticle(int element) =>
        _tree.Closest(element, "article") != PageTree.None || (Main != PageTree.None && Holds(Main, element));

    private bool Holds(int element, int inner) => inner >= element && inner < _tree.End(element);

    private float WeightOfName(string name)
    {
        if (name.Length is < 3 or > 80)
            return 1;
        if (!_names.TryGetValue(name, out var weight))
        {
            var words = string.Join(' ', ClassNames.Words(name));
            _names[name] = weight =
                NotARegion().IsMatch(words) ? 1
                : MenuName().IsMatch(words) ? Menu
                : AsideName().IsMatch(words) ? Aside
                : 1;
        }
        return weight;
    }

    [GeneratedRegex(
        @"^(?:has|with|no|is|tag|category|js)\b|\b(?:with|without|elementor|layout)\b|\b(?:entry|post|card|article"
            + @"|item|product) (?:footer|header)|\bwidget (?:blog|post)"
    )]
    private static partial Regex NotARegion();

    [GeneratedRegex(
        @"\b(?:\w{0,6}menus?|(?:top|main|sub|site|side|left|mega)?nav(?:bar|i|igation)?|footer\w*|foot|breadcrumbs?"
            + @"|dropdown|flyout|masthead"
            + @"|cookies?|consent|modal|popup|pagination|pager|toc|tagcloud|blogroll|facets?|refinements?)\b"
    )]
    private static partial Regex MenuName();

    [GeneratedRegex(
        @"\b(?:side ?bar\w*|aside|side|rail|related|recommend\w*|similar|popular|trending|ranking|recently|upsells?"
            + @"|cross ?sells?|carousel|slider"
            + @"|swiper|slick|ticker|newsletter|comments|comment ?list|filters?|share|sharing|social|advert\w*|ads"
            + @"|sponsored|outbrain|taboola)\b|^(?:site )?header$|^widget$|^secondary$"
    )]
    private static partial Regex AsideName();
}
