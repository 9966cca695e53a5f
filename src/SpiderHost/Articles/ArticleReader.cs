using System.Text.RegularExpressions;
using SpiderHost.Formatting;

namespace SpiderHost.Articles;

/// <summary>Puts a page's article together from its parts.</summary>
internal static partial class ArticleReader
{
    private const int MinProse = 150;
    private const int MinProseIfDeclared = 40;
    private const int MaxStubLength = 300;

    public static Article? Of(Response page)
    {
        var links = new PageLinks(page.Url);
        var metadata = new PageMetadata(page, links.Site);

        var article = Read(page, metadata, new PageOutline(page.Tree, links, showsHidden: false));
        var length = article?.Text.Length ?? 0;
        if (!metadata.IsArticlePage || length > MaxStubLength)
            return article;

        // Some pages hide their article until a script has run.
        var hidden = Read(page, metadata, new PageOutline(page.Tree, links, showsHidden: true));
        return hidden?.Text.Length > length * 8 ? hidden : article;
    }

    private static Article? Read(Response page, PageMetadata metadata, PageOutline outline)
    {
        var headline = new Headline(outline, metadata);
        RoleReview.Apply(outline, headline.Node);
        if (
            new ContentFinder(outline, headline.Node).Find() is not var (root, core)
            || IsAside(outline, core, metadata)
        )
            return null;
        var cleaner = new ContentCleaner(outline, root, core, headline.Node);
        var (tree, body) = cleaner.Clean();
        if (cleaner.Prose < (metadata.IsArticlePage ? MinProseIfDeclared : MinProse))
            return null;
        var byline = new Byline(outline, headline.Node, root);
        var date = new ArticleDate(page, metadata).Find(byline);
        var isDeclared =
            metadata.IsArticlePage || (headline.Node > 0 && page.Tree.Closest(headline.Node, "article") > 0);
        var isIntroduction = date is null && ListPages.IsIntroduction(outline, cleaner.Prose);
        if (!isDeclared && (isIntroduction || ListPages.IsSummaries(outline, root)))
            return null;
        return new Article(Tidy(InnerText.Of(tree, body)), () => MarkdownConverter.Convert(tree, body, page))
        {
            Title = headline.Text,
            Date = date,
            Author = ArticleAuthor.Find(metadata, byline),
            Language = metadata.Language,
            IsDeclared = isDeclared,
        };
    }

    /// <summary>On a list of other pages, the best text is that of a teaser or of the footer.</summary>
    private static bool IsAside(PageOutline outline, int core, PageMetadata metadata) =>
        outline.IsWithin(core, ElementRole.Teaser)
        || (!metadata.IsArticlePage && outline.IsWithin(core, ElementRole.Boilerplate));

    private static string Tidy(string text) => BlankLines().Replace(text.Replace('\u00A0', ' '), "\n\n").Trim();

    [GeneratedRegex(@"\n(?:[ \t]*\n)+")]
    private static partial Regex BlankLines();
}
