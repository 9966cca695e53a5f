using System.Text.RegularExpressions;
using BitFaster.Caching.Lru;

namespace SpiderHost.Inference.Markup;

/// <summary>What a class or an id is for, from the most lasting to the least.</summary>
internal enum NameKind
{
    /// <summary>It says what the element is, as <c>price</c> does.</summary>
    Meaningful,

    /// <summary>It says how the element looks, as <c>col-md-3</c> does.</summary>
    Style,

    /// <summary>It differs from one line or visit to the next, as <c>odd</c> and <c>active</c> do.</summary>
    State,

    /// <summary>A tool made it, or it holds a record's number.</summary>
    Generated,
}

/// <summary>Judges classes and ids by their spelling.</summary>
internal static partial class ClassNames
{
    private const int MaxLength = 60;
    private static readonly ConcurrentLru<string, NameKind> Kinds = new(8192);

    public static NameKind KindOf(string name) =>
        name.Length > MaxLength ? NameKind.Generated : Kinds.GetOrAdd(name, Judge);

    /// <summary>The part of a name such as <c>Card_title__a1B2c</c> that stays when its site is built again.</summary>
    public static string? StemOf(string name) =>
        name.Length <= MaxLength * 2
        && KindOf(name) == NameKind.Generated
        && Stem().Match(name) is { Success: true } stem
        && KindOf(stem.Value) == NameKind.Meaningful
            ? stem.Value
            : null;

    /// <summary>The words of a name in lower case: <c>productPrice-old</c> has three.</summary>
    public static IEnumerable<string> Words(string name) =>
        Word().Matches(name).Select(word => word.Value.ToLowerInvariant());

    private static NameKind Judge(string name)
    {
        if (StyleName().IsMatch(name))
            return NameKind.Style;
        if (ToolName().IsMatch(name) || name.Split('-', '_').Any(LooksRandom))
            return NameKind.Generated;
        return StateName().IsMatch(name) ? NameKind.State : NameKind.Meaningful;
    }

    private static bool LooksRandom(string part)
    {
        if (part.Length < 4)
            return false;
        if (Hash().IsMatch(part))
            return true;
        // Camel case has words of some length, where random letters change case all the time.
        var words = Word().Matches(part);
        return words.Count >= 3 && words.Count(word => word.Length <= 2) * 2 > words.Count;
    }

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|[\p{Lo}\p{M}]+|\d+")]
    private static partial Regex Word();

    [GeneratedRegex(
        @"\d[A-Za-z]+\d|[a-z]\d+[a-z]|^\d+[A-Za-z]{3}|[A-Z]\d[A-Za-z]|^[b-df-hj-np-tv-xzB-DF-HJ-NP-TV-XZ]{6,}$"
    )]
    private static partial Regex Hash();

    [GeneratedRegex(
        @"\d{3}|^(?:css|sc|jsx|jss|emotion|svelte|astro|ng-tns|makeStyles|ember|yui)[-_\d]|^[_\d-]|^ctl\d"
            + @"|^[A-Z][A-Za-z-]+_[A-Za-z-]+__[\w-]{5}$|__(?=[\w-]*\d)(?=[\w-]*[A-Za-z])[\w-]{5,6}$"
    )]
    private static partial Regex ToolName();

    [GeneratedRegex(@"^[A-Za-z][A-Za-z_-]{3,}?(?=(?:_{1,3}|--?)[\w-]{5,8}$)(?<![_-])")]
    private static partial Regex Stem();

    [GeneratedRegex(
        @"[^\w-]|^-?(?:[mp][trblxyse]?|[wh]|gap|top|left|right|bottom|z|g[xy]?|f[sw]?|lh)-(?:\d|auto|full|px|sm|md"
            + @"|lg|xs|xl|n\d|bold)"
            + @"|^(?:col|cols|span|grid|offset|push|pull|order|small|medium|large|xs|sm|md|lg|xl)[-_]?(?:\d|xs|sm|md"
            + @"|lg|xl|cols|span|auto|left|right)"
            + @"|^(?:d|bg|font|flex|align|justify|items|self|float|border|rounded|shadow|overflow|position|space"
            + @"|leading|tracking"
            + @"|min|max|object|opacity|cursor|transition|duration|whitespace|line-clamp|color|hidden|visible|tw|u"
            + @"|uk|fa|glyphicon"
            + @"|ng|pure|margin|padding|has|no|mdl|elementor-col|animate|aspect|break|shrink|grow|ui)-"
            + @"|^text-(?:left|right|center|start|end|muted|\d?x?[sl]|sm|md|lg|base|white|black|gr[ae]y|dark|light"
            + @"|bold|small|primary"
            + @"|secondary|success|danger|warning|info|nowrap|truncate|uppercase|decoration|align|\w+-\d)"
            + @"|^btn-(?:default|primary|secondary|outline|block|link|sm|lg|xs)|^[a-z]{1,2}\d*$|^(?:style|font|color"
            + @"|size|width)\d+$"
            + @"|^(?:row|col|cols|columns?|cell|grid|flex|block|inline|inline-block|relative|absolute|clear|clearfix"
            + @"|clr|group|left|right"
            + @"|center|centered|small|medium|large|big|tiny|mini|bold|italic|light|dark|white|black|gr[ae]y|red"
            + @"|green|blue|muted|rounded|border|shadow"
            + @"|truncate|uppercase|underline|nowrap|container|container-fluid|wrap|wrapper|inner|outer|btn|fas|far"
            + @"|fab|img-responsive"
            + @"|img-fluid|pull-left|pull-right|align(?:left|right|center|none)|transition|notranslate|one|two|three"
            + @"|four|five|six|eight|ten|twelve|wide|full|half)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex StyleName();

    [GeneratedRegex(
        @"(?:^|[-_])(?:odd|even|first|last|alt|alternate|active|selected|current|hover|focus|open|hidden|hide|show"
            + @"|visible|disabled"
            + @"|loaded|loading|lazy|lazyload|lazyloaded|sticky|featured|hot|unread|visited|instock|outofstock)\d?$"
            + @"|^(?:is|status|format|tag|category|author|product_cat|product_tag)-(?!(?:name|link|title|list|label"
            + @"|item|info|bio|text|card|box|page|products?)s?$)|[-_a-z]\d{1,2}$|(?:odd|even|alt)(?:row|item)"
            + @"|row(?:odd|even|alt)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex StateName();
}
