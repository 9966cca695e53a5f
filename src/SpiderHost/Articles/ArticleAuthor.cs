using System.Text.RegularExpressions;
using SpiderHost.Selectors;

namespace SpiderHost.Articles;

/// <summary>Finds who wrote an article.</summary>
internal static partial class ArticleAuthor
{
    private const int MaxLength = 100;

    private static readonly string[] Metas =
    [
        "author", "article:author", "parsely-author", "sailthru.author", "citation_author", "dc.creator", "byl",
    ];

    public static string? Find(PageOutline outline, PageMetadata metadata, Lazy<List<int>> byline)
    {
        if (metadata.OfArticle("author").Select(NameIn).OfType<string>().Distinct().ToList() is [_, ..] names)
            return string.Join(", ", names);

        // Many sites put their own name into every page's metadata.
        var declared = metadata.Metas(Metas).Select(NameIn).FirstOrDefault(name => name is not null);
        return declared is not null && !metadata.IsSiteName(declared) ? declared : Shown(outline, byline.Value) ?? declared;
    }

    private static string? Shown(PageOutline outline, List<int> byline)
    {
        var tree = outline.Tree;
        bool IsMarked(int element) =>
            AuthorMark().IsMatch($"{tree.Attribute(element, "rel")} {tree.Attribute(element, "itemprop")} {tree.Attribute(element, "class")}");
        string TextOf(int element) =>
            ReadableText.Of(tree, element, (_, inner) => outline[inner].Role == ElementRole.NotText || tree.Name(inner) == "time");

        var lines = byline.FindAll(element => outline[element].Text is > 2 and < MaxLength);
        var marked = lines.FindAll(IsMarked);

        // The innermost mark is the name alone, without the writer's job or picture.
        return marked
            .Where(element => !marked.Exists(other => other != element && tree.Holds(element, other)))
            .Select(TextOf)
            .Concat(lines.Where(element => outline[element].OwnText > 0).Select(TextOf).Where(text => By().IsMatch(text)))
            .Select(NameIn)
            .FirstOrDefault(name => name is not null && !char.IsLower(name[0]) | !name.Contains(' '));
    }

    private static string? NameIn(string text)
    {
        var name = AfterName().Replace(By().Replace(text, ""), "").Trim(' ', ',', '-', ':');
        var isName = name.Length is > 1 and < MaxLength && name.Any(char.IsLetter) && !NoName().IsMatch(name);
        return isName ? name : null;
    }

    [GeneratedRegex("author|byline", RegexOptions.IgnoreCase)]
    private static partial Regex AuthorMark();

    [GeneratedRegex(
        @"^(?:(?:(?:written|posted|published|story|words) )?by|author|von|par|por|autore?|автор)(?:: ?| )",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex By();

    [GeneratedRegex(
        @"(?: ?[|•·/(] ?| [-–—@]| on | in | (?i:updated|published|posted)|[ ,]+(?:\p{L}{3,9}\.? )?\d).*$"
    )]
    private static partial Regex AfterName();

    [GeneratedRegex(
        @"^(?:https?:|www\.|\d|by$|authors?$|unknown$|(?:about|view|see|more|follow|posted|published|updated)\b)|@",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NoName();
}
