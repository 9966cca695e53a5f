using System.Collections;
using SpiderHost.Items;
using SpiderHost.Selectors;

namespace SpiderHost;

/// <summary>The matches of a query, in document order. A further query runs on each of them.</summary>
public sealed partial class SelectorList : IReadOnlyList<Selector>
{
    private readonly IReadOnlyList<Selector> _matches;

    internal SelectorList(IReadOnlyList<Selector> matches) => _matches = matches;

    /// <summary>How many matches there are.</summary>
    public int Count => _matches.Count;

    /// <summary>The match at a position, counted from 0.</summary>
    public Selector this[int index] => _matches[index];

    /// <summary>The first match's HTML or value, or null if nothing matched.</summary>
    public string? Get() => Count > 0 ? this[0].Get() : null;

    /// <summary>The first match's HTML or value, or the fallback if nothing matched.</summary>
    public string Get(string fallback) => Get() ?? fallback;

    /// <summary>The HTML or value of every match.</summary>
    public IReadOnlyList<string> GetAll() => ConvertAll(match => match.Get());

    /// <summary>The first match's text as a reader sees it, or null if nothing matched.</summary>
    public string? Text() => Count > 0 ? this[0].Text() : null;

    /// <summary>The text of every match, as a reader sees it.</summary>
    public IReadOnlyList<string> Texts() => ConvertAll(match => match.Text());

    /// <summary>The first match's attribute, or null.</summary>
    public string? Attr(string name) => Count > 0 ? this[0].Attr(name) : null;

    /// <inheritdoc cref="Selector.Re"/>
    public IReadOnlyList<string> Re(string pattern) => [.. _matches.SelectMany(match => match.Re(pattern))];

    /// <inheritdoc cref="Selector.ReFirst"/>
    public string? ReFirst(string pattern) =>
        _matches.Select(match => match.ReFirst(pattern)).FirstOrDefault(found => found is not null);

    /// <inheritdoc cref="Selector.Css"/>
    public SelectorList Css(string query) => Select(Query.Css(query));

    /// <summary>
    /// Runs an XPath 1.0 query. Start it with <c>.//</c> to search within a match, as <c>//</c> searches the whole
    /// page.
    /// </summary>
    /// <param name="query">The query. It may also call <c>has-class</c>, <c>re:test</c> and <c>re:replace</c>.</param>
    /// <param name="variables">Values for <c>$name</c>, as in <c>new { name = text }</c>. They need no quoting.</param>
    /// <param name="namespaces">Namespace prefixes to add to those that the page declares.</param>
    public SelectorList XPath(
        string query,
        object? variables = null,
        IReadOnlyDictionary<string, string>? namespaces = null
    )
    {
        var compiled = namespaces is null ? Query.XPath(query) : Query.XPath(query, namespaces);
        var values = variables is null ? null : PlainValue.ToItem(variables);
        return values is null && namespaces is null
            ? Select(compiled)
            : Select(query, scope => compiled.Select(scope, values));
    }

    /// <inheritdoc cref="Selector.JsonPath"/>
    public SelectorList JsonPath(string query) => Select(Query.JsonPath(query));

    /// <inheritdoc/>
    public IEnumerator<Selector> GetEnumerator() => _matches.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The first match's HTML or value, or an empty string if nothing matched.</summary>
    public override string ToString() => Get("");

    internal SelectorList Select(Query query) => Select(query.Text, query.SelectLazily, query);

    private List<string> ConvertAll(Func<Selector, string> convert) => _matches.Select(convert).ToList();

    private SelectorList Select(string query, Func<Selector, IReadOnlyList<Selector>> select, Query? compiled = null)
    {
        var found = Count == 1 ? select(this[0]) : _matches.SelectMany(select).ToList();
        if (Count > 0)
            this[0]
                .Page.RecordQuery(
                    query,
                    found.Count > 0,
                    query: found.Count > 0 || compiled is null ? null : compiled.Finds
                );
        if (Count > 0 && compiled is not null)
            this[0].Page.QueryRan?.Invoke(Field.FromQuery(compiled, query), _matches, found);
        if (Count > 0 && found.Count == 0)
            this[0].Page.Queries?.RecordEmpty(query);

        return new SelectorList(found);
    }
}
