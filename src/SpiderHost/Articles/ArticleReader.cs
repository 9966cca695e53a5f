using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Articles;

internal static class ArticleReader
{
    public static Article? Of(Response page)
    {
        if (!page.IsMarkup || page.Tree.Named("article").ToList() is not [var node])
            return null;
        var (tree, text) = (page.Tree, ReadableText.Of(page.Tree, node));
        return text.Length < 500
            ? null
            : new Article(text, () => text)
            {
                Title = tree.Named("h1").Select(heading => ReadableText.Of(tree, heading)).FirstOrDefault(),
            };
    }
}
