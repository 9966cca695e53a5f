namespace SpiderHost;

/// <summary>A page's main text, without its menus, adverts, comments and related links.</summary>
public sealed class Article
{
    private readonly Lazy<string> _markdown;

    internal Article(string text, Func<string> markdown) => (Text, _markdown) = (text, new(markdown));

    /// <summary>The headline, without the site's name.</summary>
    public string? Title { get; internal init; }

    /// <summary>When it was published, in ISO 8601. It has a time and a zone only if the page gives them.</summary>
    public string? Date { get; internal init; }

    /// <summary>Who wrote it. Several names are joined with commas.</summary>
    public string? Author { get; internal init; }

    /// <summary>The language that the page declares, such as <c>en</c> or <c>pt-BR</c>.</summary>
    public string? Language { get; internal init; }

    /// <summary>The body as plain text with its line breaks. The headline is not part of it.</summary>
    public string Text { get; }

    /// <summary>The body as GitHub-style Markdown. The headline is not part of it.</summary>
    public string Markdown => _markdown.Value;

    /// <summary>The page calls itself an article, in its metadata or with the element around its headline.</summary>
    internal bool IsDeclared { get; init; }

    internal string? this[ArticlePart part] =>
        part switch
        {
            ArticlePart.Title => Title,
            ArticlePart.Date => Date,
            ArticlePart.Author => Author,
            ArticlePart.Language => Language,
            ArticlePart.Text => Text,
            _ => Markdown,
        };
}
