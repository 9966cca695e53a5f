using System.Text;

namespace SpiderHost.Formatting;

/// <summary>Writes the tokens of one block as Markdown.</summary>
internal static class InlineRenderer
{
    public static string Render(List<InlineToken> tokens, bool isCell)
    {
        var markdown = new StringBuilder();
        var isInLink = false;
        foreach (var (kind, value) in JoinRuns(EmphasisRules.WithoutUnsafe(WithoutUnsafeCode(tokens, isCell))))
        {
            isInLink = kind == InlineKind.LinkStart || (isInLink && kind != InlineKind.LinkEnd);
            Separate(markdown, kind);
            var startsLine = !isCell && markdown is [] or [.., '\n'];
            markdown.Append(
                kind switch
                {
                    InlineKind.Text => Escape(value, startsLine, isInLink),
                    InlineKind.Code => MarkdownEscapes.CodeSpan(value),
                    _ => value,
                }
            );
        }

        return markdown.ToString();
    }

    /// <summary>
    /// Makes text of the code that could break its surroundings, since nothing can be escaped in code. A pipe would end
    /// a cell, and "]:" would make a link into a link's definition.
    /// </summary>
    private static List<InlineToken> WithoutUnsafeCode(List<InlineToken> tokens, bool isCell)
    {
        var isInLink = false;
        return tokens.ConvertAll(token =>
        {
            var (kind, value) = token;
            isInLink = kind == InlineKind.LinkStart || (isInLink && kind != InlineKind.LinkEnd);
            var isUnsafe = (isCell && value.Contains('|')) || (isInLink && (value.Contains("]:") || value is "]"));
            return kind == InlineKind.Code && isUnsafe ? token with { Kind = InlineKind.Text } : token;
        });
    }

    /// <summary>Rewrites the last character where it would change the meaning of what comes next.</summary>
    private static void Separate(StringBuilder markdown, InlineKind next)
    {
        var (length, replacement) = (next, markdown) switch
        {
            (InlineKind.LinkStart, [.., '!']) => (1, @"\!"),

            // Markdig counts an escaped backtick into a fence, and takes a link named x for a task's check mark.
            (InlineKind.Code, [.., '\\', '`']) => (2, "&#96;"),
            (InlineKind.LinkEnd, [.., '[', 'x' or 'X']) => (1, $"&#{(int)markdown[^1]};"),
            _ => (0, ""),
        };
        markdown.Length -= length;
        markdown.Append(replacement);
    }

    private static string Escape(string text, bool startsLine, bool isInLink)
    {
        text = MarkdownEscapes.Text(text);
        text = isInLink ? text : MarkdownEscapes.BareUrls(text);
        return startsLine ? MarkdownEscapes.LineStart(text) : text;
    }

    // Text is escaped by what stands beside it, and two code spans that touch would be read as one.
    private static IEnumerable<InlineToken> JoinRuns(IEnumerable<InlineToken> tokens)
    {
        var (run, runKind) = (new StringBuilder(), InlineKind.Text);
        foreach (var token in tokens.Append(new(InlineKind.Markup, "")))
        {
            if (token.Kind != runKind && run.Length > 0)
            {
                yield return new(runKind, run.ToString());
                run.Clear();
            }

            if (token.Kind is InlineKind.Text or InlineKind.Code)
                (run, runKind) = (run.Append(token.Value), token.Kind);
            else
                yield return token;
        }
    }
}
