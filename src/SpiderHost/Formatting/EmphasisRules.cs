namespace SpiderHost.Formatting;

/// <summary>
/// Finds the emphasis that Markdown cannot express. CommonMark reads <c>**</c> by the characters beside it, so that
/// <c>a**"b"**c</c> would show its asterisks. Where renderers differ, the stricter reading is taken.
/// </summary>
internal static class EmphasisRules
{
    public static IEnumerable<InlineToken> WithoutUnsafe(List<InlineToken> tokens)
    {
        var (dropped, open) = (new HashSet<int>(), new Stack<int>());
        for (var at = 0; at < tokens.Count; at++)
        {
            if (tokens[at].Kind == InlineKind.EmphasisStart)
            {
                if (!IsFlanking(tokens, at, inward: 1) || MayBeReadAsEnd(tokens, at, open))
                    dropped.Add(at);
                open.Push(at);
            }
            else if (tokens[at].Kind == InlineKind.EmphasisEnd)
            {
                var start = open.Pop();
                if (dropped.Contains(start) || !IsFlanking(tokens, at, inward: -1))
                    dropped.UnionWith([start, at]);
            }
        }

        return tokens.Where((_, at) => !dropped.Contains(at));
    }

    private static bool IsFlanking(List<InlineToken> tokens, int at, int inward) =>
        HasWordInside(tokens, at, inward) || IsBoundary(Neighbour(tokens, at, -inward));

    private static bool MayBeReadAsEnd(List<InlineToken> tokens, int at, Stack<int> open)
    {
        var runStart = at;
        for (; runStart > 0 && tokens[runStart - 1].IsEmphasis; runStart--)
        {
            if (tokens[runStart - 1].Kind == InlineKind.EmphasisEnd)
                return true;
        }

        var sign = tokens[at].Value[0];
        if (!open.Any(start => tokens[start].Value[0] == sign && start != at - 1))
            return false;
        var before = Neighbour(tokens, at, -1);
        return !(before == ' ' && runStart == at) && !(IsBoundary(before) && HasWordInside(tokens, at, inward: 1));
    }

    private static bool HasWordInside(List<InlineToken> tokens, int at, int inward)
    {
        for (var next = at + inward; tokens[next].IsEmphasis; next += inward)
        {
            if (tokens[next].Value[0] != tokens[at].Value[0])
                return false;
        }

        return char.IsLetterOrDigit(Neighbour(tokens, at, inward));
    }

    /// <summary>
    /// The nearest character on one side, other emphasis aside. The edge of a line counts as a space.
    /// </summary>
    private static char Neighbour(List<InlineToken> tokens, int at, int direction)
    {
        do at += direction;
        while (at >= 0 && at < tokens.Count && tokens[at].IsEmphasis);
        if (at < 0 || at == tokens.Count || tokens[at].Kind == InlineKind.LineBreak)
            return ' ';
        return tokens[at].Kind == InlineKind.Code ? '`' : tokens[at].Value[direction > 0 ? 0 : ^1];
    }

    private static bool IsBoundary(char character) =>
        char.IsPunctuation(character) || (char.IsAscii(character) && (character == ' ' || char.IsSymbol(character)));
}
