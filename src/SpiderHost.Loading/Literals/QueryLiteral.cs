using SpiderHost.Text;

namespace SpiderHost.Loading.Literals;

/// <summary>A string literal that is the whole of a query, a label or a column's title.</summary>
/// <param name="Path">The keys that lead to its query, as in a <see cref="Sites.SpiderQuery"/>.</param>
/// <param name="Value">The text that it stands for.</param>
/// <param name="Start">Where it starts in the file's text, at its opening quote.</param>
/// <param name="Length">Its length, with its quotes.</param>
internal sealed record QueryLiteral(IReadOnlyList<string> Path, string Value, int Start, int Length)
{
    /// <summary>A listing that is declared apart from its Site has only the end of the path.</summary>
    public bool IsAtEndOf(IReadOnlyList<string> path) =>
        Path.Count > 0 && path.TakeLast(Path.Count).Select(Spelling.Fold).SequenceEqual(Path.Select(Spelling.Fold));
}
