using System.Text.RegularExpressions;
using SpiderHost.Trees;

namespace SpiderHost.Articles;

/// <summary>What may be a date, and whether the page calls it that of a change.</summary>
internal readonly record struct ShownDate(string Text, bool IsChange);

/// <summary>Finds the dates in an article's byline.</summary>
internal static partial class ShownDates
{
    private const int MaxCount = 12;

    /// <summary>The dates that are marked up for machines, and then those in the text.</summary>
    public static IEnumerable<ShownDate> In(Byline byline) =>
        byline
            .Nodes.SelectMany(element => MarkedUp(byline, element))
            .Take(MaxCount)
            .Concat(byline.Nodes.Where(byline.IsLine).SelectMany(element => Written(byline, element)).Take(MaxCount));

    private static IEnumerable<ShownDate> MarkedUp(Byline byline, int element)
    {
        var tree = byline.Outline.Tree;
        var value = tree.Name(element) switch
        {
            "ins" or "del" => null,
            "abbr" when tree.Attribute(element, "class")?.Contains("published") == true => tree.Attribute(
                element,
                "title"
            ),
            _ when tree.Attribute(element, "itemprop") == "datePublished" => tree.Attribute(element, "content")
                ?? tree.Attribute(element, "datetime"),
            _ => tree.Attribute(element, "datetime"),
        };
        if (value is not null)
            yield return new(value, IsNamedAsChange(tree, element) || FollowsWordOfChange(byline, element));
    }

    /// <summary>Each date in a short line, cut out of the names and counts around it.</summary>
    private static IEnumerable<ShownDate> Written(Byline byline, int element)
    {
        var (own, tree) = (byline.Outline[element], byline.Outline.Tree);
        var text = byline.TextOf(element);
        if ((own.IsSentence || text.Length > 2 * PageOutline.SentenceLength) && !Notices.IsByline(text))
            yield break;
        var after = 0;
        foreach (Match date in WrittenDate().Matches(text))
        {
            var isChange = Change().IsMatch(text[after..date.Index]) || IsNamedAsChange(tree, element);
            yield return new(date.Value, isChange || (date.Index == 0 && FollowsWordOfChange(byline, element)));
            after = date.Index + date.Length;
        }
    }

    private static bool IsNamedAsChange(PageTree tree, int element)
    {
        var names = $"{tree.Attribute(element, "class")} {tree.Attribute(element, "itemprop")}";
        return Change().IsMatch(names) && !names.Contains("publish", StringComparison.OrdinalIgnoreCase);
    }

    private static bool FollowsWordOfChange(Byline byline, int element)
    {
        var tree = byline.Outline.Tree;
        for (var node = element - 1; node > Math.Max(0, element - 6); node--)
        {
            if (tree.IsText(node) && byline.Outline[node].Text is > 0 and var length)
                return length < 20 && Change().IsMatch(tree.Content(node));
        }

        return false;
    }

    [GeneratedRegex(
        "updat|modif|edited|revis|aktualis|actualiz|atualiz|aggiorn|mise? à jour|обновл|更新",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Change();

    [GeneratedRegex(
        @"(?<!\d)(?:\d{4} ?[-/.年년] ?\d{1,2} ?[-/.月월] ?\d{1,2}[日일]?|\d{1,2}[-/.] ?\d{1,2}[-/.] ?\d{4}"
            + @"|\d{1,2}(?:st|nd|rd|th|er|\.)?[ -](?:de |of )?[\p{L}\p{M}]{3,12}\.?,?[ -](?:de )?\d{4})"
            + @"|\p{L}{3,12}\.? \d{1,2}(?:st|nd|rd|th)?,? \d{4}"
    )]
    private static partial Regex WrittenDate();
}
