using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Fields;

namespace SpiderHost.Inference;

/// <summary>What the user should know about an inferred site, beyond what was found.</summary>
internal static class Remarks
{
    public static List<string> On(PageAnalysis analysis, SiteDraft site)
    {
        var remarks = new List<string>();
        if (analysis.Rivals.Count > 0)
            remarks.Add(
                (
                    site.Lines is null
                        ? "The page was taken as one record, but has lists."
                        : "The page has other good lists."
                )
                    + " Pick one with --lines QUERY:"
                    + string.Concat(analysis.Rivals.Select(rival => $"\n  {rival}"))
            );
        if (site.Paging is null && analysis.HasScriptedPager)
            remarks.Add(
                "The page has a button for more lines, which the spider does not press. Add "
                    + "PageStep.ClickUntilGone(QUERY) to the Steps of its StartRequest."
            );
        else if (site is { Paging: null, Lines: not null, RendersListing: true })
            remarks.Add(
                "If the page loads more lines on scrolling, add PageStep.ScrollToEnd() to the Steps of the spider's "
                    + "StartRequest."
            );
        foreach (
            var field in site
                .OnLine.Concat(site.OnDetailPage)
                .Where(field => field.Type == FieldType.Text && FieldTypes.IsDoubtfulDate(field.Sample))
        )
            remarks.Add(
                $"'{field.Name}' stays text, as the pages do not show whether day or month comes first. Give AsDate "
                    + $"a format."
            );
        return remarks;
    }
}
