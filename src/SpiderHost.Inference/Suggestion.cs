using SpiderHost.Inference.Details;
using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Fields;

namespace SpiderHost.Inference;

/// <summary>The site that one page suggests, with no other page read, and what that site reads from the page.</summary>
internal sealed record Suggestion(SiteDraft Site, List<SuggestedLine> Lines, List<string> Next, List<string> Notes)
{
    /// <summary>Examples that are not on this page.</summary>
    public List<Example> Missing { get; private init; } = [];

    public static Suggestion For(PageAnalysis analysis, Wishes wishes)
    {
        var (page, list) = (analysis.Page, analysis.List);
        var fields =
            list is null ? RecordFields.Of([page], wishes.Examples)
            : wishes.Examples.Count == 0 ? list.Fields
            : Wanted(list, wishes);
        var site = (
            list is null
                ? new SiteDraft { OnDetailPage = FieldList.Drafts(fields) }
                : list.ToDraft(fields) with
                {
                    DetailUrl = list.Link,
                }
        ) with
        {
            Paging = analysis.Pagings().FirstOrDefault(paging => !paging.IsGuess),
            RendersListing = page.IsRendered,
        };

        var reading = new Reading(site, page);
        var drafts = list is null ? site.OnDetailPage : site.OnLine;
        var (values, texts) = (SiteDraft.ToSet(drafts), SiteDraft.ToSet(drafts.Select(draft => draft.AsText())));
        return new(
            site,
            drafts.Count == 0 && list is null
                ? []
                : reading.Lines.ConvertAll(line => new SuggestedLine(
                    line.IsPostBack ? null : line.DetailUrl,
                    list is null ? line.Source.Read(values) : line.ToItem(),
                    line.Source.Read(texts)
                )),
            [
                .. reading
                    .NextRequests.Where(request => request.Method == "GET")
                    .Select(request => request.Url)
                    .Distinct(),
            ],
            Remarks.On(analysis, site)
        )
        {
            Missing = wishes.NotAmong(drafts),
        };
    }

    private static List<Candidate> Wanted(FoundList list, Wishes wishes)
    {
        var (fields, _) = list.FindInOneLine(wishes.Examples);
        return [.. fields, .. list.FindAnywhere(wishes.NotAmong(fields.Select(field => field.Draft)))];
    }
}

/// <param name="Url">Its detail page.</param>
/// <param name="Fields">Its values.</param>
/// <param name="Texts">The same before they were converted to numbers and dates.</param>
internal sealed record SuggestedLine(string? Url, Item Fields, Item Texts);
