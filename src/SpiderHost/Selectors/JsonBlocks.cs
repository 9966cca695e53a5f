using System.Text;

namespace SpiderHost.Selectors;

/// <summary>Cuts the JSON values out of a JSON-LD script, which sites often put together by hand.</summary>
internal static class JsonBlocks
{
    /// <summary>
    /// Each top-level object or list, without comments and with its strings mended. The last may be unfinished.
    /// </summary>
    public static IEnumerable<string> In(string script)
    {
        // A comment that holds one of these may have the data on the same line.
        var text = script.Replace("//<![CDATA[", "").Replace("// <![CDATA[", "").Replace("<![CDATA[", "");
        var (block, depth) = (new StringBuilder(), 0);
        for (var at = 0; at < text.Length; at++)
        {
            var character = text[at];
            if (character == '/' && text.AsSpan(at) is [_, '/' or '*', ..])
            {
                at = EndOfComment(text, at);
            }
            else if (character == '"' && depth > 0)
            {
                at = AppendString(block, text, at);
            }
            else if (depth > 0 || character is '{' or '[')
            {
                block.Append(IsBlank(character) ? ' ' : character);
                depth += character switch
                {
                    '{' or '[' => 1,
                    '}' or ']' => -1,
                    _ => 0,
                };
                if (depth > 0)
                    continue;
                yield return block.ToString();
                block.Clear();
            }
        }
        if (depth > 0)
            yield return block.ToString();
    }

    private static bool IsBlank(char character) => char.IsControl(character) || char.IsWhiteSpace(character);

    private static int EndOfComment(string text, int start)
    {
        var closing = text[start + 1] == '*' ? "*/" : "\n";
        var end = text.IndexOf(closing, start + 2, StringComparison.Ordinal);
        return end < 0 ? text.Length : end + closing.Length - 1;
    }

    /// <summary>Gives the position of the closing quote.</summary>
    private static int AppendString(StringBuilder block, string text, int start)
    {
        block.Append('"');
        var at = start + 1;
        for (; at < text.Length && text[at] != '"'; at++)
        {
            if (text[at] != '\\')
                block.Append(text[at] < ' ' ? ' ' : text[at]);
            else if (text.AsSpan(at) is [_, '"' or '\\' or '/' or 'b' or 'f' or 'n' or 'r' or 't' or 'u', ..])
                block.Append(text, at++, 2);
            else if (text.AsSpan(at) is not [_, '\'', ..])
                block.Append(@"\\");
        }
        block.Append('"');
        return at;
    }
}
