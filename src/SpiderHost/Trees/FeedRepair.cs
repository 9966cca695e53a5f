using System.Text;
using System.Text.RegularExpressions;

namespace SpiderHost.Trees;

/// <summary>
/// Makes a broken RSS or Atom feed well-formed, as feed readers do. Read as HTML instead, it would lose the text of
/// every link element.
/// </summary>
internal sealed partial class FeedRepair
{
    // How far up an end tag looks for its start. It keeps the work in proportion to the text.
    private const int MaxOpenSearched = 64;

    private const string Name = @"[A-Za-z_][A-Za-z0-9_.-]*(?::[A-Za-z_][A-Za-z0-9_.-]*)?";

    private readonly StringBuilder _xml = new();
    private readonly List<string> _open = [];
    private readonly HashSet<string> _prefixes = [];

    /// <summary>Null if the text is no feed. Its ampersands must have been mended already.</summary>
    public static string? Of(string text)
    {
        if (Root().Match(text) is not { Success: true } root)
            return null;
        var repair = new FeedRepair();
        repair.Copy(text, root.Index);

        // Declaring every prefix that is used costs nothing where an inner element declares it again.
        var undeclared = repair
            ._prefixes.Except(["xml", "xmlns"])
            .Where(prefix => !root.Value.Contains($"xmlns:{prefix}="));
        var declarations = string.Concat(undeclared.Select(prefix => $" xmlns:{prefix}=\"urn:undeclared:{prefix}\""));
        return repair._xml.Insert(root.Groups[1].Length + 1, declarations).ToString();
    }

    // Text after the last tag is dropped: in a feed that was cut short, it is half a value.
    private void Copy(string text, int position)
    {
        for (var token = Token().Match(text, position); token.Success; token = token.NextMatch())
        {
            _xml.Append(text[position..token.Index].Replace("<", "&lt;").Replace("]]>", "]]&gt;"));
            position = token.Index + token.Length;
            if (token.Groups["end"].Success)
                End(token.Groups["name"].Value);
            else if (token.Groups["name"].Success)
                Start(token.Groups["name"].Value, token.Groups["attributes"].Value);
            else if (token.Groups["data"].Success)
                _xml.Append(token.Value);
            if (_open.Count == 0)
                return;
        }
        CloseFrom(0);
    }

    private void Start(string name, string attributes)
    {
        // An entry is never within another, so the one before lacks its end tag.
        if (name is "item" or "entry")
            End(name);
        _xml.Append('<').Append(WithPrefixNoted(name));
        foreach (var attribute in Attribute().Matches(attributes).DistinctBy(each => each.Groups["name"].Value))
        {
            var value = attribute.Groups["value"].Value.Replace("<", "&lt;").Replace("\"", "&quot;");
            _xml.Append(' ')
                .Append(WithPrefixNoted(attribute.Groups["name"].Value))
                .Append("=\"")
                .Append(value)
                .Append('"');
        }
        var isEmpty =
            attributes.EndsWith('/') || name.ToLowerInvariant() is "br" or "hr" or "img" or "input" or "meta" or "wbr";
        _xml.Append(isEmpty ? "/>" : ">");
        if (!isEmpty)
            _open.Add(name);
    }

    private void End(string name)
    {
        var searched = Math.Min(_open.Count, MaxOpenSearched);
        if (
            _open.FindLastIndex(_open.Count - 1, searched, open =>
                open.Equals(name, StringComparison.OrdinalIgnoreCase)
            )
            is >= 0
                and var index
        )
            CloseFrom(index);
    }

    private void CloseFrom(int index)
    {
        for (var last = _open.Count - 1; last >= index; last--)
            _xml.Append("</").Append(_open[last]).Append('>');
        _open.RemoveRange(index, _open.Count - index);
    }

    private string WithPrefixNoted(string name)
    {
        if (name.Split(':') is [var prefix, _])
            _prefixes.Add(prefix);
        return name;
    }

    [GeneratedRegex(@"<(rss|feed|rdf:RDF)(?:\s[^<>]*)?>")]
    private static partial Regex Root();

    [GeneratedRegex(
        """<!\[CDATA\[.*?(?:(?<data>\]\]>)|\z)|<!--.*?(?:-->|\z)|<[!?][^<>]*>"""
            + $"""|<(?<end>/)?(?<name>{Name})(?=[\s/>])(?<attributes>(?>"[^"<]*"|[^<>])*)>""",
        RegexOptions.Singleline
    )]
    private static partial Regex Token();

    [GeneratedRegex($"""(?<name>{Name})(?:\s*=\s*(?:"(?<value>[^"]*)"|'(?<value>[^']*)'|(?<value>[^\s"']*)))?""")]
    private static partial Regex Attribute();
}
