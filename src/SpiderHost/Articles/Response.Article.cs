using SpiderHost.Articles;
using SpiderHost.Trees;

namespace SpiderHost;

public sealed partial class Response
{
    /// <summary>What was last read, and from which tree, since a script may change the page.</summary>
    private (PageTree Tree, Article? Value)? _article;

    /// <summary>The page's main text, with its title, date and author. Null for a page that has no main text.</summary>
    public Article? Article()
    {
        if (!IsMarkup || Tree.IsXml)
            return null;
        if (_article?.Tree != Tree)
            _article = (Tree, ArticleReader.Of(this));
        return _article.Value.Value;
    }
}
