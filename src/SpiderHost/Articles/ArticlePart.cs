namespace SpiderHost;

/// <summary>A part of an <see cref="Article"/>, for <see cref="Field.Article"/>.</summary>
public enum ArticlePart
{
    /// <inheritdoc cref="Article.Title"/>
    Title,

    /// <inheritdoc cref="Article.Date"/>
    Date,

    /// <inheritdoc cref="Article.Author"/>
    Author,

    /// <inheritdoc cref="Article.Language"/>
    Language,

    /// <inheritdoc cref="Article.Text"/>
    Text,

    /// <inheritdoc cref="Article.Markdown"/>
    Markdown,
}
