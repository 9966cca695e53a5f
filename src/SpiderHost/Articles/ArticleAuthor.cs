using System.Text.RegularExpressions;

namespace SpiderHost.Articles;

/// <summary>Finds who wrote an article.</summary>
internal static partial class ArticleAuthor
{
    private const int MaxLength = 100;

    private static readonly string[] Marks = ["rel", "itemprop", "class"];

    private static readonly string[] Metas =
    [
        "author",
        "article:author",
        "parsely-author",
        "sailthru.author",
        "citation_author",
        "dc.creator",
        "byl",
    ];

    public static string? Find(PageMetadata metadata, Byline byline)
    {
        if (metadata.OfArticle("author").Select(NameIn).OfType<string>().Distinct().ToList() is [_, ..] names)
            return string.Join(", ", names);

        // Many sites put their own name into every page's metadata.
        var declared = metadata.Metas(Metas).Select(NameIn).FirstOrDefault(name => name is not null);
        return declared is not null && !metadata.IsSiteName(declared) ? declared : Shown(byline) ?? declared;
    }

    private static string? Shown(Byline byline)
    {
        var (outline, tree) = (byline.Outline, byline.Outline.Tree);
        var marked = byline.Nodes.FindAll(node =>
            outline[node].Text is > 2 and < MaxLength
            && Marks.Any(name => AuthorMark().IsMatch(tree.Attribute(node, name) ?? ""))
        );

        // The innermost mark is the name alone, without the writer's job or picture.
        return marked
            .Where(element => !marked.Exists(other => other != element && tree.Holds(element, other)))
            .Select(byline.TextOf)
            .Concat(byline.Nodes.Where(byline.IsLine).Select(byline.TextOf).Where(IsCredit))
            .Select(NameIn)
            .FirstOrDefault(name => name is not null);
    }

    private static bool IsCredit(string text) =>
        By().Match(text) is { Success: true, Length: var start }
        && text[start..] is [var first, .., not ('.' or ':' or '?' or '!')]
        && !char.IsLower(first);

    private static string? NameIn(string text)
    {
        if (text.Contains("://"))
            return null;
        var name = AfterName().Replace(By().Replace(text, ""), "").Trim(' ', ',', '-', ':');
        var isName = name.Length is > 1 and < MaxLength && name.Any(char.IsLetter) && !NoName().IsMatch(name);
        return isName ? name : null;
    }

    [GeneratedRegex("author|byline", RegexOptions.IgnoreCase)]
    private static partial Regex AuthorMark();

    [GeneratedRegex(
        @"^(?:(?:(?:written|posted|published|story|words) )?by|author|von|par|por|av|autore?|автор)"
            + @"(?:: ?| |(?-i:(?<=By)(?=\p{Lu}\p{Ll})))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex By();

    [GeneratedRegex(
        @"(?: ?[|•·/(] ?| [-–—@]| on | in | ?(?:Updated|Published|Posted)| (?:updated|published|posted)"
            + @"|(?:^|[ ,]+)(?:\p{L}{3,9}\.? )?\d).*$"
    )]
    private static partial Regex AfterName();

    [GeneratedRegex(
        @"^(?:www\.|\d|by$|authors?$|unknown$|(?:about|view|see|more|follow|posted|published|updated)\b)|@",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NoName();
}
