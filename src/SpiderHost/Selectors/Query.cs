using BitFaster.Caching.Lru;

namespace SpiderHost.Selectors;

/// <summary>A compiled query. Compiling throws <see cref="QueryException"/> for one that is malformed.</summary>
internal abstract class Query(string text)
{
    // The caches are bounded, because a script may build a new query for each page.
    private const int CacheCapacity = 2048;

    private static readonly ConcurrentLru<string, Query> CssCache = new(CacheCapacity);
    private static readonly ConcurrentLru<string, XPathQuery> XPathCache = new(CacheCapacity);
    private static readonly ConcurrentLru<string, Query> JsonCache = new(CacheCapacity);
    private static readonly ConcurrentLru<string, Query> AnyCache = new(CacheCapacity);

    public string Text { get; } = text;

    public static Query Css(string text) => CssCache.GetOrAdd(text, CssQuery.Compile);

    public static XPathQuery XPath(string text) => XPathCache.GetOrAdd(text, XPathQuery.Compile);

    /// <summary>Each meaning of the prefixes gets its own query, as a tree caches results by query.</summary>
    public static XPathQuery XPath(string text, IReadOnlyDictionary<string, string> namespaces)
    {
        var given = XPath(text)
            .Prefixes.Distinct()
            .Where(namespaces.ContainsKey)
            .ToDictionary(prefix => prefix, prefix => namespaces[prefix]);
        return XPathCache.GetOrAdd($"{text}\0{string.Join('\0', given)}", _ => XPathQuery.Compile(text, given));
    }

    public static Query JsonPath(string text) => JsonCache.GetOrAdd(text, JsonQuery.Compile);

    /// <summary>A query in whichever language it is written in.</summary>
    public static Query Any(string text) => AnyCache.GetOrAdd(text, Detect);

    /// <summary>The matches within the scope, in document order.</summary>
    public abstract List<Selector> Select(Selector scope);

    /// <summary>For a caller that may read only the first few matches.</summary>
    public virtual IReadOnlyList<Selector> SelectLazily(Selector scope) => Select(scope);

    public bool Finds(Selector scope) => SelectLazily(scope).Count > 0;

    private static Query Detect(string text)
    {
        var query = text.Trim();
        if (query.StartsWith("css:", StringComparison.Ordinal))
            return Css(query["css:".Length..]);
        if (query.StartsWith("xpath:", StringComparison.Ordinal))
            return XPath(query["xpath:".Length..]);
        if (query is "$" or ['$', '.' or '[', ..])
            return JsonPath(query);
        if (query is "." or ['/' or '(' or '@', ..] or ['.', '/' or '.', ..])
            return XPath(query);
        if (CssQuery.TryCompile(query) is { } css)
            return css;
        try
        {
            // A mistyped pseudo-class such as "a:frist" is valid XPath, as a name with a namespace prefix.
            if (XPath(query) is var xpath && (query.Contains('/') || !xpath.Prefixes.Any(IsUsualElement)))
                return xpath;
        }
        catch (QueryException)
        {
            // Reported below, for both languages.
        }
        throw new QueryException($"Bad query \"{text}\": it is neither CSS nor XPath.{CssQuery.Advice(text)}");
    }

    private static bool IsUsualElement(string name) =>
        ReadableText.IsBlock(name)
        || name.Contains('.')
        || name is "a" or "b" or "i" or "span" or "img" or "input" or "strong" or "em" or "button";
}
