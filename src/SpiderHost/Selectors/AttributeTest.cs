using System.Text.RegularExpressions;
using AngleSharp.Html.Parser;
using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>
/// The commonest parts of CSS, such as .price, #main and [href^="/p/"], which can be matched with no DOM.
/// </summary>
internal sealed partial record AttributeTest(string Name, string Operator, string Value, StringComparison Comparison)
{
    /// <summary>Takes those that stand plainly written at the start of a compound selector.</summary>
    public static AttributeTest[] TakeFrom(ref string compound)
    {
        var matches = Plain().Matches(compound);
        compound = compound[matches.Sum(match => match.Length)..];
        return [.. matches.Select(Of)];
    }

    public bool Passes(PageTree tree, int node)
    {
        if (tree.FindAttribute(node, Name) is not (not PageTree.None and var attribute))
            return false;
        var value = tree.AttributeValue(node, attribute);
        return Operator switch
        {
            "=" => value.Equals(Value, Comparison),
            "*=" => value.Contains(Value, Comparison),
            "^=" => value.StartsWith(Value, Comparison),
            "$=" => value.EndsWith(Value, Comparison),
            "." => HasWord(value),
            _ => true,
        };
    }

    private static AttributeTest Of(Match match)
    {
        var (name, value) = (match.Groups["name"].Value, match.Groups["value"].Value);
        return match.Value[0] switch
        {
            '.' => new("class", ".", value, StringComparison.Ordinal),
            '#' => new("id", "=", value, StringComparison.Ordinal),
            _ => new(
                name,
                match.Groups["operator"].Value,
                value,
                match.Groups["anyCase"].Success || (value.Length > 0 && IgnoresCase(name))
                    ? StringComparison.OrdinalIgnoreCase
                    : StringComparison.Ordinal
            ),
        };
    }

    // HTML has a list of such attributes, rel and type among them, which AngleSharp does not show.
    private static bool IgnoresCase(string name) =>
        new HtmlParser().ParseDocument($"<p {name}=A>").QuerySelector($"[{name}=a]") is not null;

    [GeneratedRegex(
        """
            \G(?: [.\#] (?<value>(?>[a-zA-Z_][\w-]*)) (?=$|[.\#:\[])
              | \[ (?<name>[a-z][a-z0-9_-]*)
                (?: (?<operator>[*^$]?=)
                    (?: (?<value>[a-zA-Z_][\w-]*) | "(?<value>[^"\\]+)" | '(?<value>[^'\\]+)' ) (?<anyCase>\ i)? )? \] )
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Plain();

    private bool HasWord(ReadOnlySpan<char> words)
    {
        if (!words.Contains(Value, Comparison))
            return false;
        foreach (var word in words.SplitAny(" \t\n\r\f"))
        {
            if (words[word].SequenceEqual(Value))
                return true;
        }
        return false;
    }
}
