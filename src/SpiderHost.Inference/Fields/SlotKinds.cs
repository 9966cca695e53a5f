using System.Text.RegularExpressions;
using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;
using SpiderHost.Sites.Numbers;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Fields;

/// <summary>Judges what a slot holds by its elements.</summary>
internal static partial class SlotKinds
{
    /// <summary>
    /// One price, perhaps in several elements, as in <c>$&lt;b&gt;19&lt;/b&gt;&lt;sup&gt;99&lt;/sup&gt;</c>.
    /// </summary>
    public static bool IsPrice(Slot slot) =>
        slot.Elements.Take(10)
            .All(element =>
                Outline.Of(element.Tree).Text(element.Node) <= 24
                && element.Text() is var text
                && Currencies.AreIn(text)
                && Currencies.Remove(text).Count(char.IsLetter) <= 4
                && NumberReader.Read(text, null, element.Page) is not null
            )
        && slot.Elements.Count(element =>
            element
                .Tree.ChildElements(element.Node)
                .Any(child => Outline.Of(element.Tree).Text(child) == Outline.Of(element.Tree).Text(element.Node))
        ) < slot.Count;

    /// <summary>An element that holds a text of several paragraphs, or is named as a description.</summary>
    public static bool IsProse(Slot slot) =>
        slot.Children.Count > 0
        && (
            ProseName().IsMatch($"{slot.First.Attr("class")} {slot.First.Attr("id")} {slot.First.Attr("itemprop")}")
            || slot.Children.Exists(child => child is { Name: "p", IsRepeated: true, IsNamed: false })
        )
        && slot.Parent is not null
        && slot.Elements.All(element =>
            element
                .Tree.ChildElements(element.Node)
                .Where(child =>
                    element.Tree.Name(child) is "p" or "ul" or "ol" or "blockquote"
                    && Outline.Of(element.Tree).Classes(child).Length == 0
                )
                .Sum(Outline.Of(element.Tree).Text)
            >= 0.9 * Outline.Of(element.Tree).Text(element.Node)
        );

    public static bool HasBreaks(Slot slot) =>
        slot.Children.Exists(child => child.Name == "br")
        && slot.Elements.All(element => OwnTexts(element).TrueForAll(text => text.Length < 150));

    public static bool IsControl(Slot slot) =>
        slot
            .Ancestors.Prepend(slot)
            .Any(each =>
                each.Parent is not null
                && (
                    each.Name is "button" or "input" or "option"
                    || ControlName().IsMatch(each.First.Attr("class") ?? "")
                )
            );

    public static string OwnText(NodeSelector element) => string.Join('\n', OwnTexts(element));

    public static List<string> OwnTexts(NodeSelector element)
    {
        var (tree, texts) = (element.Tree, new List<string>());
        for (var child = tree.FirstChild(element.Node); child != PageTree.None; child = tree.NextSibling(child))
        {
            if (tree.IsText(child) && Outline.Of(tree).Text(child) > 0)
                texts.Add(tree.StringValue(child).Trim());
        }
        return texts;
    }

    [GeneratedRegex(
        @"(?:^|\s)(?:dropdown(?:-menu)?|sr-only|visually-?hidden|screen-reader-\w+|tooltip|sharedaddy"
            + @"|share-buttons?)(?:\s|$)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex ControlName();

    [GeneratedRegex("desc|summary|excerpt|abstract|teaser|content|body|text", RegexOptions.IgnoreCase)]
    private static partial Regex ProseName();
}
