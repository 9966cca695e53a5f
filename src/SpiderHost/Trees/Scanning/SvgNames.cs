using AngleSharp.Dom;

namespace SpiderHost.Trees.Scanning;

/// <summary>The HTML standard's lists of the names that SVG spells or treats in its own way.</summary>
internal static class SvgNames
{
    private const string MixedCaseElements =
        "altGlyph altGlyphDef altGlyphItem animateColor animateMotion animateTransform clipPath feBlend "
        + "feColorMatrix feComponentTransfer feComposite feConvolveMatrix feDiffuseLighting feDisplacementMap "
        + "feDistantLight feFlood feFuncA feFuncB feFuncG feFuncR feGaussianBlur feImage feMerge feMergeNode "
        + "feMorphology feOffset fePointLight feSpecularLighting feSpotLight feTile feTurbulence foreignObject "
        + "glyphRef linearGradient radialGradient textPath";

    private const string MixedCaseAttributes =
        "attributeName attributeType baseFrequency baseProfile calcMode clipPathUnits contentScriptType "
        + "contentStyleType diffuseConstant edgeMode externalResourcesRequired filterRes filterUnits glyphRef "
        + "gradientTransform gradientUnits kernelMatrix kernelUnitLength keyPoints keySplines keyTimes "
        + "lengthAdjust limitingConeAngle markerHeight markerUnits markerWidth maskContentUnits maskUnits "
        + "numOctaves pathLength patternContentUnits patternTransform patternUnits pointsAtX pointsAtY "
        + "pointsAtZ preserveAlpha preserveAspectRatio primitiveUnits refX refY repeatCount repeatDur "
        + "requiredExtensions requiredFeatures specularConstant specularExponent spreadMethod startOffset "
        + "stdDeviation stitchTiles surfaceScale systemLanguage tableValues targetX targetY textLength viewBox "
        + "viewTarget xChannelSelector yChannelSelector zoomAndPan";

    private const string HtmlOnlyElements =
        "b big blockquote body br center code dd div dl dt em embed h1 h2 h3 h4 h5 h6 head hr i img li "
        + "listing menu meta nobr ol p pre ruby s small span strike strong sub sup table tt u ul var";

    public static readonly NameCache<NodeKind> Elements = new(KindOf);

    private static readonly HashSet<string> HtmlOnly = [.. HtmlOnlyElements.Split(' ')];

    private static readonly Dictionary<string, AttributeName> Attributes = MixedCaseAttributes
        .Split(' ')
        .Select(name => new AttributeName(name, name))
        .Concat(
            "actuate arcrole href role show title type"
                .Split(' ')
                .Select(name => new AttributeName(name, $"xlink:{name}"))
        )
        .ToDictionary(name => name.Written.ToLowerInvariant());

    /// <summary>A start tag of this name ends the drawing that it is in.</summary>
    public static bool EndsSvg(string name) => HtmlOnly.Contains(name);

    public static AttributeName Adjust(AttributeName name) => Attributes.GetValueOrDefault(name.Name, name);

    private static NodeKind KindOf(string name)
    {
        var flags = name switch
        {
            "title" or "desc" or "foreignobject" => NodeFlags.Special | NodeFlags.Scoped | NodeFlags.HtmlTip,
            "style" => NodeFlags.Special,
            _ => NodeFlags.None,
        };
        var mixedCase = Array.Find(MixedCaseElements.Split(' '), each =>
            each.Equals(name, StringComparison.OrdinalIgnoreCase)
        );
        return new NodeKind(NodeType.Element, mixedCase ?? name, flags | NodeFlags.SvgMember);
    }
}
