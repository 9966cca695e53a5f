using SpiderHost.Articles;

namespace SpiderHost;

public sealed partial class Response
{
    /// <summary>The page's main text, with its title, date and author. Null for a page that has no main text.</summary>
    public Article? Article() => ArticleReader.Of(this);
}
