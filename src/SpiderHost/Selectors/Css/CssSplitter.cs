using System.Text.RegularExpressions;

namespace SpiderHost.Selectors;

/// <summary>
/// Cuts a CSS query at its commas and combinators, and takes off ::text and ::attr(), which CSS lacks.
/// </summary>
internal static partial class CssSplitter
{
    /// <summary>Null if the query is not CSS.</summary>
    public static List<CssPath>? Split(string query)
    {
        if (Tokenize(query) is not { } tokens)
            return null;
        var paths = new List<CssPath>();
        for (var start = 0; start <= tokens.Count;)
        {
            var end = tokens.IndexOf(",", start) is >= 0 and var comma ? comma : tokens.Count;
            if (ReadPath(tokens[start..end]) is not { } path)
                return null;
            paths.Add(path);
            start = end + 1;
        }
        return paths;
    }

    private static CssPath? ReadPath(List<string> tokens)
    {
        if (tokens.Count == 0)
            return null;
        var pseudo = PseudoElement().Match(tokens[^1]);
        var isDeep = false;
        if (pseudo.Success)
        {
            var owner = tokens[^1][..pseudo.Index];
            tokens[^1] = owner.Length == 0 ? "*" : owner;
            isDeep = tokens is ["*"] or [.., not (">" or "+" or "~"), "*"];
            if (isDeep)
                tokens.RemoveAt(tokens.Count - 1);
        }

        var steps = new List<CssStep>();
        char? combinator = null;
        foreach (var token in tokens)
        {
            if (token is ">" or "+" or "~")
            {
                if (combinator is not null)
                    return null;
                combinator = token[0];
            }
            else if (ReadStep(combinator ?? (steps.Count == 0 ? CssStep.SelfOrDescendant : ' '), token) is { } step)
            {
                steps.Add(step);
                combinator = null;
            }
            else
            {
                return null;
            }
        }
        var attribute = pseudo.Groups["name"].Success ? pseudo.Groups["name"].Value.Replace("\\", "") : null;
        return combinator is null ? new CssPath(steps, pseudo.Success && attribute is null, attribute, isDeep) : null;
    }

    // The name is compared here, because AngleSharp would take <atom:link> for <link>.
    private static CssStep? ReadStep(char combinator, string compound)
    {
        var name = ElementName().Match(compound);
        var rest = compound[name.Length..];
        if (SimpleSelectors.Compile(rest, CutIntoSimpleSelectors(rest)) is not { } tests)
            return null;

        var written = name.Value is "" or "*" ? null : name.Value.Replace("\\", "").Replace('|', ':');
        return new CssStep(combinator, written, tests)
        {
            UsesScope = rest.Contains(":scope", StringComparison.OrdinalIgnoreCase),
        };
    }

    private static List<string> CutIntoSimpleSelectors(string compound)
    {
        var parts = new List<string>();
        var start = 0;
        foreach (var at in TopLevel(compound) ?? [])
        {
            if (at > 0 && compound[at] is '.' or '#' or '[' or ':' && compound[start..at] != ":")
            {
                parts.Add(compound[start..at]);
                start = at;
            }
        }

        parts.Add(compound[start..]);
        return parts;
    }

    /// <summary>Compound selectors, combinators and commas. Null if the query cannot be CSS.</summary>
    private static List<string>? Tokenize(string query)
    {
        if (TopLevel(query) is not { } places)
            return null;

        var tokens = new List<string>();
        var start = 0;
        foreach (var at in places)
        {
            if (query[at] is '/' or '@' or '=' or '{' or '}' or ';')
                return null;

            if (query[at] is ',' or '>' or '+' or '~' || char.IsWhiteSpace(query[at]))
            {
                tokens.Add(query[start..at]);
                tokens.Add(query[at].ToString());
                start = at + 1;
            }
        }

        tokens.Add(query[start..]);
        tokens.RemoveAll(string.IsNullOrWhiteSpace);
        return tokens;
    }

    /// <summary>The places that are not escaped, quoted or within brackets. Null if those do not pair up.</summary>
    private static List<int>? TopLevel(string query)
    {
        var places = new List<int>();
        var (depth, quote) = (0, '\0');
        for (var at = 0; at < query.Length && depth is >= 0 and < 64; at++)
        {
            var character = query[at];
            if (depth == 0 && quote == '\0')
                places.Add(at);

            if (character == '\\')
                at += Math.Max(1, Escape().Match(query, at + 1).Length);
            else if (quote != '\0')
                quote = character == quote ? '\0' : quote;
            else if (character is '"' or '\'')
                quote = character;
            else if (character is '(' or '[')
                depth++;
            else if (character is ')' or ']')
                depth--;
        }

        return depth == 0 && quote == '\0' ? places : null;
    }

    [GeneratedRegex("""::(?:text|attr\(\s*["']?(?<name>[^\s"'()]+)["']?\s*\))$""")]
    private static partial Regex PseudoElement();

    [GeneratedRegex(@"^(?:\*|[\p{L}_][\w-]*(?:(?:\||\\:)[\w-]+)?)(?=$|[.#:\[])")]
    private static partial Regex ElementName();

    // The space that ends a hexadecimal escape is not a combinator.
    [GeneratedRegex(@"\G[0-9a-fA-F]{1,6} ?")]
    private static partial Regex Escape();
}
