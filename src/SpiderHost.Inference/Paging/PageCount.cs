using System.Globalization;
using System.Text.RegularExpressions;
using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Markup;
using SpiderHost.Urls;

namespace SpiderHost.Inference.Paging;

/// <summary>
/// Finds a counter on a page with no next link, which says "Page 2 of 9" or has a drop-down list of pages.
/// </summary>
internal static partial class PageCount
{
    public static IEnumerable<PagingDraft> In(Response page)
    {
        foreach (var list in page.Css("select:has(option[selected] + option)").Take(20))
        {
            var numbers = list.Css("option").Take(3).Select(option => option.Text());
            if (
                list.Attr("name") is { } name
                && UrlStep.IsPageName(name)
                && name.All(char.IsAsciiLetter)
                && numbers.SequenceEqual(((string[])["1", "2", "3"]).Take(list.Css("option").Count))
            )
                return
                [
                    new()
                    {
                        Counter = new(name),
                        IsGuess = QueryString.Get(page.Url, name) != list.Css("option[selected]").Text(),
                    },
                ];
        }
        var (tree, outline) = (page.Tree, Outline.Of(page.Tree));
        var shown = Enumerable
            .Range(1, tree.End(0) - 1)
            .Where(node => tree.IsText(node) && outline.Text(node) is > 6 and < 40)
            .Select(node => PageOf().Match(tree.StringValue(node)))
            .FirstOrDefault(found => found.Success && Number(found.Groups[1]) < Number(found.Groups[2]));
        return shown is null
            ? []
            : ApiPaging
                .ByCounter(page, 0, null)
                .Where(paging => paging.Counter is { First: 1 })
                .Select(paging =>
                    paging with
                    {
                        IsGuess = QueryString.Get(page.Url, paging.Counter!.Place) != shown.Groups[1].Value,
                    }
                );
    }

    private static int Number(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(
        @"\b(?:page|seite|p[aá]gina|strona|страница)\s+([0-9]{1,6})\s*(?:/|\p{L}{1,3})\s*([0-9]{1,6})",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PageOf();
}
