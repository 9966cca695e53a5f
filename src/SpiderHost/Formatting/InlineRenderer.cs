using System.Text;

namespace SpiderHost.Formatting;

/// <summary>Writes the tokens of one block as Markdown.</summary>
internal static class InlineRenderer
{
    public static string Render(List<InlineToken> tokens, bool isCell)
    {
        // Renderers disagree on how a pipe is escaped within code in a table.
        if (isCell)
            tokens = tokens.ConvertAll(token =>
                token.Kind == InlineKind.Code && token.Value.Contains('|') ? token with { Kind = InlineKind.Text } : token
            );

        var markdown = new StringBuilder();
        var isInLink = false;
        foreach (var (kind, value) in JoinRuns(EmphasisRules.WithoutUnsafe(tokens)))
        {
            isInLink = kind == InlineKind.LinkStart || (isInLink && kind != InlineKind.LinkEnd);
            if (kind == InlineKind.LinkStart && markdown is [.., '!'])
                markdown.Insert(markdown.Length - 1, '\\');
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
