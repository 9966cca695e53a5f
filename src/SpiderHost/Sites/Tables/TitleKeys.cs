using System.Text.RegularExpressions;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Sites.Tables;

/// <summary>The forms in which labels and column titles are compared.</summary>
internal static partial class TitleKeys
{
    private static readonly char[] Marks = " :：*▲▼△▽↑↓↕⇅▴▾".ToCharArray();

    /// <summary>A label or title without its case, its colon and marks such as a sort arrow.</summary>
    public static string Of(string text)
    {
        var words = ReadableText.Collapse(text).Trim(Marks);
        return (words.Length > 0 ? words : text).ToLowerInvariant();
    }

    public static string Of(PageTree tree, int element) => Of(ReadableText.Of(tree, element));

    public static bool Matches(PageTree tree, int element, string key)
    {
        // Most elements of a page are ruled out without a second look.
        var whole = Of(tree, element);
        return whole == key
            || (whole.Length > key.Length && whole.Contains(key.Split(' ')[0]) && AllOf(tree, element).Contains(key));
    }

    /// <summary>
    /// The element's key and, where they differ, those without its hidden text and its footnote marks.
    /// </summary>
    public static string[] AllOf(PageTree tree, int element)
    {
        var whole = Of(tree, element);
        if (tree.End(element) <= element + 2)
            return WithoutMarks(whole) is var plain && plain != whole ? [whole, plain] : [whole];
        string[] keys =
        [
            whole,
            Of(ReadableText.Visible(tree, element)),
            WithoutMarks(ReadableText.Of(tree, element, IsNote)),
            WithoutMarks(
                ReadableText.Of(tree, element, (_, inner) => IsNote(tree, inner) || tree.Name(inner) == "sup")
            ),
        ];
        return [.. keys.Distinct()];
    }

    private static bool IsNote(PageTree tree, int element) =>
        Visibility.IsHidden(tree, element) || Footnotes.IsMark(tree, element);

    private static string WithoutMarks(string text) => Of(ClosingMarks().Replace(Footnotes.WithoutBracketed(text), ""));

    [GeneratedRegex(@"(?<=.)(?:[†‡§⁰¹²³⁴-⁹⁽⁾ᵃᵇᶜ]{1,4}|\([0-9]\))[ :]?$")]
    private static partial Regex ClosingMarks();
}
