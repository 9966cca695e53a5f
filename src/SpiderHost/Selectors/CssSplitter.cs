using System.Text.RegularExpressions;
using AngleSharp.Css.Parser;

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
        var left = compound == "*" ? "" : compound[name.Length..];
        if (left.Length > 0 && new CssSelectorParser().ParseSelector(left) is null)
            return null;
        var tests = AttributeTest.TakeFrom(ref left);
        return new CssStep(
            combinator,
            name.Success ? name.Value.Replace("\\", "").Replace('|', ':') : null,
            tests,
            left.Length == 0 ? null : new CssSelectorParser().ParseSelector(left)
        );
    }

    /// <summary>Compound selectors, combinators and commas. Null if brackets or quotes do not pair up.</summary>
    private static List<string>? Tokenize(string query)
    {
        var tokens = new List<string>();
        var (start, depth, quote) = (0, 0, '\0');
        for (var i = 0; i < query.Length && depth is >= 0 and < 64; i++)
        {
            var character = query[i];
            if (character == '\\')
                i += Math.Max(1, Escape().Match(query, i + 1).Length);
            else if (quote != '\0')
                quote = character == quote ? '\0' : quote;
            else if (character is '"' or '\'')
                quote = character;
            else if (character is '(' or '[')
                depth++;
            else if (character is ')' or ']')
                depth--;
            else if (depth == 0 && character is '/' or '@' or '=' or '{' or '}' or ';')
                return null;
            else if (depth == 0 && (character is ',' or '>' or '+' or '~' || char.IsWhiteSpace(character)))
            {
                tokens.Add(query[start..i]);
                tokens.Add(character.ToString());
                start = i + 1;
            }
        }
        tokens.Add(query[start..]);
        tokens.RemoveAll(string.IsNullOrWhiteSpace);
        return depth == 0 && quote == '\0' ? tokens : null;
    }

    [GeneratedRegex("""::(?:text|attr\(\s*["']?(?<name>[^\s"'()]+)["']?\s*\))$""")]
    private static partial Regex PseudoElement();

    [GeneratedRegex(@"^[\p{L}_][\w-]*(?:(?:\||\\:)[\w-]+)?(?=$|[.#:\[])")]
    private static partial Regex ElementName();

    // The space that ends a hexadecimal escape is not a combinator.
    [GeneratedRegex(@"\G[0-9a-fA-F]{1,6} ?")]
    private static partial Regex Escape();
}
