using BitFaster.Caching.Lru;
using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Repair;

/// <summary>The words by which markup names an element: those of its classes, its id and the like.</summary>
internal static class MarkupNames
{
    private static readonly string[] Attributes =
    [
        "id",
        "itemprop",
        "property",
        "name",
        "rel",
        "data-testid",
        "data-test",
        "data-qa",
        "data-component",
        "data-label",
    ];

    private static readonly ConcurrentLru<string, string[]> Words = new(8192);

    // Words that sites use for one thing. The first of each stands for all.
    private static readonly Dictionary<string, string> Synonyms = """
        title headline heading hed titel titre titulo
        author byline writer creator autor auteur contributor
        summary description teaser intro lead lede standfirst subtitle subheadline
        summary subheading excerpt dek abstract desc perex
        topic tag keyword category categorie
        paragraph body text
        date time published datetime pubdate timestamp datum fecha
        price cost amount preis prix precio
        stock availability available inventory
        step instruction direction method preparation
        image img photo picture thumbnail thumb
        rating star score
        number no num
        """.Split('\n').Select(line => line.Trim().Split(' ')).SelectMany(words =>
        words.Select(word => (word, words[0]))
    ).Distinct().ToDictionary();

    /// <summary>The words of a name or a label, with one form for a word's plural and its synonyms.</summary>
    public static string[] WordsOf(string name) =>
        Words.GetOrAdd(name[..Math.Min(name.Length, 100)], start =>
            [
                .. ClassNames
                    .Words(start)
                    .Where(word => word.Length > 1 && !char.IsDigit(word[0]))
                    .Select(word => word is [_, _, _, .., 's'] ? word[..^1] : word)
                    .Select(word => Synonyms.GetValueOrDefault(word, word)),
            ]
        );

    /// <summary>
    /// The words of an element, with weight 1, and of those around it, with less the further they are.
    /// </summary>
    public static Dictionary<string, double> Around(PageTree tree, int element, int scope)
    {
        var (words, outline) = (new Dictionary<string, double>(), Outline.Of(tree));
        void Add(int node, double weight)
        {
            foreach (var word in Describe(tree, node).Words)
                words[word] = Math.Max(words.GetValueOrDefault(word), weight);
        }
        Add(element, 1);
        var weight = 1.0;
        for (
            var node = tree.Parent(element);
            node > scope && weight > 0.3 && tree.Name(node) != "body";
            node = tree.Parent(node)
        )
            Add(
                node,
                weight *= outline.Text(node) == outline.Text(element) || tree.Name(node) is "ul" or "ol" ? 0.92 : 0.72
            );
        for (var node = element + 1; node < Math.Min(tree.End(element), element + 8); node++)
        {
            if (tree.Name(node) is not null && outline.Text(node) > 0)
                Add(node, outline.Text(node) == outline.Text(element) ? 0.9 : 0.4);
        }
        return words;
    }

    /// <summary>The tags, classes and ids of an element and its two nearest ancestors, less those that vary.</summary>
    public static string SignatureOf(PageTree tree, int element, int scope)
    {
        var parts = new List<string>();
        for (var node = element; parts.Count < 3 && node > scope; node = tree.Parent(node))
            parts.Add(Describe(tree, node).Signature);
        return string.Join(' ', parts);
    }

    private static Element Describe(PageTree tree, int element) =>
        tree.Cache.Keep(0, () => new Element?[tree.End(0)])[element] ??= new(
            [.. Of(tree, element)],
            OwnSignature(tree, element)
        );

    private static string OwnSignature(PageTree tree, int element)
    {
        var marks = Outline
            .Of(tree)
            .Classes(element)
            .Append(tree.Attribute(element, "id") ?? "")
            .Append(tree.Attribute(element, "itemprop") ?? "")
            .Where(name =>
                name.Length > 0
                && ClassNames.KindOf(name) != NameKind.State
                && !char.IsDigit(name[^1])
                && tree.Name(element) != "body"
            );
        return string.Join('.', marks.Prepend(tree.Name(element)!)) + PlaceInTable(tree, element);
    }

    // Cells differ by their label or their column, even where their markup does not.
    private static string PlaceInTable(PageTree tree, int element)
    {
        if (tree.Name(element) is not ("td" or "dd"))
            return "";
        var before = tree.PreviousElement(element);
        if (before != PageTree.None && tree.Name(before) is "th" or "dt" && Outline.Of(tree).Text(before) < 60)
            return $"[{ValueLabels.TitleOf(tree, element) ?? ReadableText.Of(tree, before)}]";
        var column = tree.ChildElements(tree.Parent(element)).Take(60).Count(cell => cell < element);
        return $"[{ValueLabels.TitleOf(tree, element) ?? $"{column}"}]";
    }

    private static IEnumerable<string> Of(PageTree tree, int element)
    {
        var names = Outline
            .Of(tree)
            .Classes(element)
            .Concat(Attributes.Select(name => tree.Attribute(element, name)).OfType<string>());
        var ofTag = tree.Name(element) switch
        {
            "h1" => "title",
            "time" => "date",
            var name when tree.IsXml => name!,
            _ => "",
        };
        return names
            .Where(name =>
                ClassNames.KindOf(name) != NameKind.Style
                && (ClassNames.KindOf(name) != NameKind.Generated || name.AsSpan().ContainsAny("_-"))
            )
            .Append(ofTag)
            .SelectMany(WordsOf);
    }

    private sealed record Element(string[] Words, string Signature);
}
