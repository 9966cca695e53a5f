namespace SpiderHost;

/// <summary>A link that a <see cref="LinkExtractor"/> found.</summary>
/// <param name="Url">The absolute URL, without its fragment.</param>
/// <param name="Text">The link's text as a reader sees it.</param>
/// <param name="NoFollow">Whether it has <c>rel="nofollow"</c>.</param>
public sealed record Link(string Url, string Text = "", bool NoFollow = false);
