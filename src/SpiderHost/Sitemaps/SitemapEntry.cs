namespace SpiderHost;

/// <summary>A page, or a further sitemap, that a sitemap or feed lists.</summary>
/// <param name="Url">Its absolute URL.</param>
/// <param name="LastModified">When it last changed, if the list says.</param>
/// <param name="IsSitemap">True for an entry of a sitemap index.</param>
public sealed record SitemapEntry(string Url, DateTimeOffset? LastModified, bool IsSitemap);

/// <summary>Sends the pages whose URL matches a regular expression to a callback.</summary>
/// <param name="pattern">The regular expression; "" matches every page.</param>
/// <param name="callback">The method that gets those pages.</param>
public sealed class SitemapRule(string pattern, Callback callback)
{
    internal System.Text.RegularExpressions.Regex Pattern { get; } = Text.Patterns.Get(pattern);

    internal string? Callback { get; } = CallbackName.Of(callback);
}
