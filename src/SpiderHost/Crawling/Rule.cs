namespace SpiderHost;

/// <summary>Which links a <see cref="CrawlSpider"/> takes, and what it does with their pages.</summary>
public sealed class Rule
{
    /// <summary>A rule. With no callback, its pages are only searched for more links.</summary>
    public Rule(LinkExtractor links, Callback? callback = null)
    {
        Links = links;
        Callback = CallbackName.Of(callback);
        Follow = callback is null;
    }

    /// <summary>A rule whose callback is chosen by name.</summary>
    public Rule(LinkExtractor links, string callback)
    {
        Links = links;
        Callback = callback;
    }

    /// <summary>
    /// Whether the rules also run on this rule's pages. By default they do only if it has no callback.
    /// </summary>
    public bool Follow { get; init; }

    /// <summary>Gets the failures of this rule's requests.</summary>
    public ErrorCallback? ErrorCallback { get; init; }

    /// <summary>Changes or filters the links that the rule found on a page.</summary>
    public Func<IReadOnlyList<Link>, IEnumerable<Link>>? ProcessLinks { get; init; }

    /// <summary>Changes each request, given the page that it was found on. Null drops it.</summary>
    public Func<Request, Response, Request?>? ProcessRequest { get; init; }

    internal LinkExtractor Links { get; }

    internal string? Callback { get; }
}
