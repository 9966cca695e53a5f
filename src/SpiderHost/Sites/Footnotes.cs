using System.Text.RegularExpressions;
using SpiderHost.Trees;

namespace SpiderHost.Sites;

/// <summary>Recognises the marks that refer to footnotes.</summary>
internal static partial class Footnotes
{
    /// <summary>True for raised text that is a link, or whose class calls it a note.</summary>
    public static bool IsMark(PageTree tree, int element)
    {
        switch (tree.Name(element))
        {
            case "sup":
                return tree.ChildElements(element).Any(child => tree.Name(child) == "a") || HasNoteClass(tree, element);
            case "a" when tree.Attribute(element, "href") is ['#', _, ..]:
                var wrapsRaisedText =
                    tree.FirstChild(element) is not PageTree.None and var child && tree.Name(child) == "sup";
                return wrapsRaisedText || HasNoteClass(tree, element);
            default:
                return false;
        }
    }

    /// <summary>The text without the marks such as [1] and [note 2] that follow a word or a number.</summary>
    public static string WithoutBracketed(string text) => text.Contains('[') ? Bracketed().Replace(text, "") : text;

    private static bool HasNoteClass(PageTree tree, int element) =>
        tree.Attribute(element, "class") is { } names && NoteClass().IsMatch(names);

    [GeneratedRegex(@"note|cite|\b(?:ref|reference|fn)\b", RegexOptions.IgnoreCase)]
    private static partial Regex NoteClass();

    [GeneratedRegex(@"(?<=\S) ?\[(?:(?:note|nb|n) ?)?(?:[0-9]{1,3}|[a-z])\]", RegexOptions.IgnoreCase)]
    private static partial Regex Bracketed();
}
