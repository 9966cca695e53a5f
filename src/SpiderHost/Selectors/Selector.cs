using System.Text.Json.Nodes;
using SpiderHost.Selectors;
using SpiderHost.Text;
using SpiderHost.Trees;

namespace SpiderHost;

/// <summary>One match of a query: an element, a text node, an attribute or a value. It can be queried again.</summary>
public abstract partial class Selector
{
    private protected Selector(Response page) => Page = page;

    internal Response Page { get; }

    internal virtual int Node => PageTree.None;

    internal virtual int Attribute => PageTree.None;

    /// <summary>The value that a field takes: an element's readable text, or anything else trimmed.</summary>
    internal virtual object? FieldValue => Get().Trim();

    /// <summary>The link that the match stands for, as the page wrote it.</summary>
    internal virtual string? LinkText => Get().Trim();

    /// <summary>The HTML of an element, or the value of any other match, like Scrapy's <c>get()</c>.</summary>
    public abstract string Get();

    /// <summary>The text as a reader sees it: white space collapsed, and no script or style.</summary>
    public virtual string Text() => ReadableText.Collapse(Get());

    /// <summary>An element's attribute, or null if it has none of that name.</summary>
    public virtual string? Attr(string name) => null;

    /// <summary>
    /// Runs a CSS query on this element and all within it. It may end in <c>::text</c> or <c>::attr(name)</c>.
    /// </summary>
    public SelectorList Css(string query) => new SelectorList([this]).Css(query);

    /// <inheritdoc cref="SelectorList.XPath"/>
    public SelectorList XPath(
        string query,
        object? variables = null,
        IReadOnlyDictionary<string, string>? namespaces = null
    ) => new SelectorList([this]).XPath(query, variables, namespaces);

    /// <summary>Runs a JSONPath query on this value, or on this element's text, such as that of a script.</summary>
    public SelectorList JsonPath(string query) => new SelectorList([this]).JsonPath(query);

    /// <summary>
    /// Applies a regular expression to the result of <c>Get()</c>, and returns the groups of every match, or the whole
    /// matches if the pattern has no groups.
    /// </summary>
    public IReadOnlyList<string> Re(string pattern) => [.. Patterns.Extract(Patterns.Get(pattern), RegexInput)];

    /// <summary>The first result of <see cref="Re"/>, or null if the pattern does not match.</summary>
    public string? ReFirst(string pattern) => Patterns.Extract(Patterns.Get(pattern), RegexInput).FirstOrDefault();

    /// <inheritdoc cref="Get"/>
    public override string ToString() => Get();

    private protected virtual string RegexInput => Get();

    /// <summary>The tree to run CSS or XPath on. A string, such as HTML within JSON, is parsed for it.</summary>
    internal virtual NodeSelector? AsMarkup(bool includeAttributes = false) => new(Page, PageParser.Parse(Get()), 0);

    internal virtual JsonNode? AsJson() => JsonText.Parse(Get());
}
