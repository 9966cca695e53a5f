using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;

namespace SpiderHost.Inference.Paging;

/// <summary>Recognises a "Next" or "Load more" that only a script can follow.</summary>
internal static class ScriptedPager
{
    private static readonly Query Controls = Query.Css(
        "button:not([disabled], [hidden]), a[href^='#'], a[href^=javascript]"
    );

    public static bool IsOn(Response page) =>
        Controls
            .Select(page.Root)
            .Take(1000)
            .Cast<NodeSelector>()
            .Where(control =>
                Outline.Of(page.Tree).Text(control.Node) < 40
                && Regions.Of(page.Tree).WeightOf(control.Node) is var weight
                && (weight > 0.35 || control.Attr("onclick") is not null || control.Attr("data-page") is not null)
            )
            .Where(control =>
                !PagerWords.NamesOtherThing(control.Attr("class") ?? "")
                && control.Attr("class")?.Contains("disabled") != true
            )
            .Count(control => PagerWords.IsNext(control.Text()) || PagerWords.IsMore(control.Text()))
            is 1
                or 2;
}
