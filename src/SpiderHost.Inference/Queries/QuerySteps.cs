using System.Text.RegularExpressions;
using SpiderHost.Inference.Markup;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Queries;

/// <summary>The ways to describe one element in CSS, each with its cost.</summary>
internal static partial class QuerySteps
{
    public const double PositionCost = 12;
    private const int MaxAttributes = 24;
    private const int MaxPosition = 100;
    private const int MaxNodesSearched = 300;

    private static readonly QueryStep Any = new("*", 9, (tree, node) => tree.Name(node) is not null);

    /// <summary>Its name alone, and with each class or attribute that is likely to last.</summary>
    public static IEnumerable<QueryStep> For(PageTree tree, int element)
    {
        var name = Named(tree, element);
        yield return name;
        foreach (var mark in Marks(tree, element))
        {
            // An id needs no name, and a name such as div says nothing.
            var standsAlone = mark.Text[0] == '#' || name == Any;
            if (!standsAlone)
                yield return (name with { Cost = 0.5 }).And(mark);
            yield return mark with
            {
                Cost = mark.Cost + (standsAlone ? 0 : 1),
            };
        }
    }

    public static QueryStep Named(PageTree tree, int element)
    {
        var (name, prefix) = (tree.Name(element)!, tree.IsXml ? tree.Prefix(element) : null);
        if (!CssText.IsPlainName(name) || (prefix is not null && !CssText.IsPlainName(prefix)))
            return Any;
        return new(prefix is null ? name : $"{prefix}|{name}", tree.IsXml ? 2 : CostOfName(name), (other, node) =>
            other.Name(node) == name && (!other.IsXml || other.Prefix(node) == prefix)
        );
    }

    /// <summary>Its classes, id and attributes, less those that a tool made.</summary>
    public static IEnumerable<QueryStep> Marks(PageTree tree, int element)
    {
        foreach (var (place, name) in Outline.Of(tree).Classes(element).Index())
        {
            if (CssText.IsPlainName(name) && ClassNames.KindOf(name) != NameKind.Generated)
                // An element's first class mostly says what it is, and later ones how it varies.
                yield return new($".{name}", CostOf(name) + Math.Min(place * 0.15, 0.3), (other, node) =>
                    Outline.Of(other).Classes(node).Contains(name)
                );
            else if (ClassNames.StemOf(name) is { } stem)
                yield return Attribute("class", "*=", stem, 4, value => value.Contains(stem, StringComparison.Ordinal));
        }
        for (var index = 0; index < Math.Min(tree.AttributeCount(element), MaxAttributes); index++)
        {
            var name = tree.AttributeName(element, index);
            if (
                name != "class"
                && CssText.IsPlainName(name)
                && OfAttribute(name, tree.AttributeValue(element, index)) is { } step
            )
                yield return step;
        }
    }

    /// <summary>Its place among its siblings.</summary>
    public static IEnumerable<QueryStep> Positions(PageTree tree, int element)
    {
        if (tree.Parent(element) == 0)
            yield break;
        var (place, ofType) = (PlaceOf(tree, element, byName: false), PlaceOf(tree, element, byName: true));
        if (place <= MaxPosition)
            yield return new(place == 1 ? ":first-child" : $":nth-child({place})", PositionCost, (other, node) =>
                PlaceOf(other, node, byName: false) == place
            )
            {
                Effort = 5,
            };
        if (ofType <= MaxPosition)
            yield return new(
                ofType == 1 ? ":first-of-type" : $":nth-of-type({ofType})",
                PositionCost + (ofType == place ? 0.2 : -0.2),
                (other, node) => PlaceOf(other, node, byName: true) == ofType
            )
            {
                Effort = 5,
            };
        if (tree.NextElement(element) == PageTree.None)
            yield return new(":last-child", PositionCost + 0.5, (other, node) =>
                other.NextElement(node) == PageTree.None
            );
    }

    /// <summary>What it holds, as in <c>:has(h3)</c>.</summary>
    public static IEnumerable<QueryStep> Contents(PageTree tree, int element) =>
        Within(tree, element)
            .Take(40)
            .SelectMany(inner => For(tree, inner))
            .Where(step => step.Cost <= 5)
            .DistinctBy(step => step.Text)
            .OrderBy(step => step.Cost)
            .Take(12)
            .Select(step => new QueryStep($":has({step.Text})", 5 + step.Cost, (other, node) =>
                Within(other, node).Any(inner => step.Matches(other, inner))
            )
            {
                Effort = 40,
            });

    /// <summary>What sets another element apart from it, as in <c>:not(.advert)</c>.</summary>
    public static IEnumerable<QueryStep> Unlike(PageTree tree, int other) =>
        Marks(tree, other)
            .Select(mark => new QueryStep($":not({mark.Text})", 3 + mark.Cost, (each, node) =>
                !mark.Matches(each, node)
            ))
            .Append(new(":not([class])", 9, (each, node) => each.FindAttribute(node, "class") == PageTree.None));

    public static QueryStep Attribute(
        string name,
        string comparison,
        string value,
        double cost,
        Func<string, bool> test
    ) =>
        new($"[{name}{comparison}{CssText.Value(value)}]", cost, (tree, node) =>
            tree.Attribute(node, name) is { } own && test(own)
        );

    private static QueryStep? OfAttribute(string name, string value)
    {
        var isName = CssText.IsPlainName(value) && ClassNames.KindOf(value) != NameKind.Generated;
        QueryStep Equal(double cost) => Attribute(name, "=", value, cost, own => own == value);
        switch (name)
        {
            case "id" when NumberedId().Match(value) is { Success: true, Value: var start }:
                return Attribute(name, "^=", start, 5, own => own.StartsWith(start, StringComparison.Ordinal));
            case "id" when isName:
                return Equal(CostOf(value) - 0.3) with { Text = $"#{value}" };
            case "id" when GeneratedStart().Match(value) is { Success: true, Value: var end }:
                return Attribute(name, "$=", end, 5, own => own.EndsWith(end, StringComparison.Ordinal));
            case "rel" when value.Contains("follow") || value.Contains("noopener") || value.Contains("noreferrer"):
                return null;
            case "itemprop" when value.Length <= 40:
                return Equal(2);
            case "property"
            or "name"
            or "rel"
            or "role"
            or "type"
            or "headers"
            or "data-label"
            or "data-title"
            or "data-th" when value.Length <= 40 && !value.Any(char.IsDigit):
                return Equal(name is "role" or "type" ? 5 : 3.5);
            case "itemtype" when value.Split('/')[^1] is { Length: > 2 and < 40 } type:
                return Attribute(name, "$=", type, 4, own => own.EndsWith(type, StringComparison.Ordinal));
        }
        if (TestAttribute().IsMatch(name) && isName)
            return Equal(3.2);
        var isTelling =
            name is "datetime" or "title" or "href" or "colspan"
            || (
                name.StartsWith("data-", StringComparison.Ordinal)
                && ClassNames.KindOf(name) != NameKind.Generated
                && !name.StartsWith("data-v-", StringComparison.Ordinal)
            );
        return isTelling
            ? new($"[{name}]", name == "href" ? 9 : 7, (tree, node) => tree.FindAttribute(node, name) != PageTree.None)
            : null;
    }

    // Of two meaningful names, the shorter is the more readable, and one that names a known thing the more lasting.
    private static double CostOf(string name) =>
        (name.Length / 100.0)
        + ClassNames.KindOf(name) switch
        {
            NameKind.Meaningful => KnownThing().IsMatch(name) ? 2 : 2.4,
            NameKind.Style => 6.5,
            _ => 8,
        };

    private static double CostOfName(string name) =>
        name switch
        {
            "h1" or "main" or "time" => 2,
            "h2" or "h3" or "h4" or "h5" or "h6" or "img" or "address" => 2.5,
            "article" or "a" or "tr" or "li" or "td" or "dt" or "dd" or "tbody" => 3.5,
            "div" or "span" or "font" or "center" or "body" or "html" => 6,
            _ => 4.5,
        };

    private static IEnumerable<int> Within(PageTree tree, int element) =>
        Enumerable
            .Range(element + 1, Math.Min(tree.End(element) - element - 1, MaxNodesSearched))
            .Where(inner => tree.Name(inner) is not null);

    private static int PlaceOf(PageTree tree, int element, bool byName)
    {
        var (place, seen) = (1, 0);
        for (var other = tree.PreviousElement(element); other != PageTree.None; other = tree.PreviousElement(other))
        {
            if (++seen > MaxPosition)
                return int.MaxValue;
            if (!byName || tree.Name(other) == tree.Name(element))
                place++;
        }
        return place;
    }

    [GeneratedRegex(@"^[A-Za-z][A-Za-z_-]{2,30}(?=\d+$)")]
    private static partial Regex NumberedId();

    // ASP.NET puts the ids of the enclosing controls first.
    [GeneratedRegex(@"(?<=\d\w{0,40})_[A-Za-z]{4,30}$")]
    private static partial Regex GeneratedStart();

    [GeneratedRegex("^data-(?:test|qa|cy|e2e|automation|hook|component|field|role)(?:-?(?:id|type|name))?$")]
    private static partial Regex TestAttribute();

    [GeneratedRegex(
        "title|name|price|date|author|desc|product|item|post|article|result|card|next|pag(?:er|in)|list",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex KnownThing();
}
