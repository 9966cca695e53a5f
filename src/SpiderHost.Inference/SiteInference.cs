using SpiderHost.Inference.Details;
using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Fields;
using SpiderHost.Inference.Json;
using SpiderHost.Inference.Markup;
using SpiderHost.Inference.Writing;
using SpiderHost.Rendering;
using SpiderHost.Urls;

namespace SpiderHost.Inference;

/// <summary>A site that has been inferred.</summary>
/// <param name="Site">Its description.</param>
/// <param name="Summary">What was found, in a sentence or two.</param>
/// <param name="Remarks">What else the user should know.</param>
internal sealed record InferredSite(SiteDraft Site, string Summary, List<string> Remarks);

/// <summary>Infers a whole site from its first page, its second and a few detail pages.</summary>
internal sealed class SiteInference(PageReader reader, Wishes wishes)
{
    private const int DetailPages = 3;
    private const int MaxFieldsOfSummary = 6;

    private readonly List<string> _remarks = [];

    public IReadOnlyList<string> Remarks => _remarks;

    public async Task<Response> ReadFirst(string url) =>
        await reader.Read(new Request(url))
        ?? throw new InferenceException(
            $"Could not read {SafeText.WithoutSecretParameters(url)}: {reader.Problem.TrimEnd('.')}."
        );

    /// <summary>Looks at a first page, and again in the browser if it has nothing without one.</summary>
    public async Task<PageAnalysis> Analyse(Response page)
    {
        PageAnalysis? plain = null;
        try
        {
            if ((plain = new PageAnalysis(page, wishes)) is { MayNeedBrowser: false })
                return plain;
        }
        catch (UsageException) when (!page.IsRendered && page.IsHtml && PageHeuristics.IsScriptRendered(page))
        {
            // The lines that the user named may be there once the scripts have run.
        }
        if (await reader.Read(new Request(page.Url) { Render = RenderMode.Always }) is not { } rendered)
        {
            _remarks.Add($"The page seems to need JavaScript, but the browser could not read it: {reader.Problem}");
            return plain ?? new PageAnalysis(page, wishes);
        }
        var again = new PageAnalysis(rendered, wishes);
        return
            plain is null
            || again.List is not null
            || Outline.Of(rendered.Tree).Text(0) > 1.2 * Outline.Of(page.Tree).Text(0)
            ? again
            : plain;
    }

    /// <exception cref="InferenceException">The page has no data, or an example is nowhere to be found.</exception>
    public async Task<InferredSite> Run(Response firstPage)
    {
        var first = await Analyse(PageReader.Quiet(firstPage));
        var site = first.List is { } list ? await OfListing(first, list) : await OfRecord(first);
        var missing = wishes
            .NotAmong([.. site.OnLine, .. site.OnDetailPage])
            .ConvertAll(example => $"{example.Name}=\"{example.Value}\"");
        if (missing.Count > 0)
            throw new InferenceException(
                $"Could not find {string.Join(" or ", missing)} in the {reader.PagesRead} pages read. "
                    + "Copy each value as the page shows it, all from the first line or its detail page."
            );
        return new(site, Describe(site, first.Page), [.. _remarks, .. Inference.Remarks.On(first, site)]);
    }

    private async Task<SiteDraft> OfRecord(PageAnalysis first)
    {
        var fields = RecordFields.Of([first.Page], wishes.Examples);
        if (wishes.Examples.Count == 0 && fields.TrueForAll(field => field.Draft.Name == "title"))
            throw new InferenceException(
                string.Join(' ', [$"Found no list and no record on {first.Page.Url}.", .. _remarks, Advice(first)])
            );
        var site = new SiteDraft { OnDetailPage = FieldList.Drafts(fields), RendersListing = first.Page.IsRendered };
        return site with { Paging = (await PagingCheck.Run(first, site, reader)).Paging };
    }

    private static string Advice(PageAnalysis first) =>
        first.Page.IsMarkup && first.Page.Css("input[type=password]").Count > 0
            ? "It has a login form, so it may need a login."
            : "If the data is there, name a value with --example NAME=VALUE, or its lines with --lines QUERY.";

    private async Task<SiteDraft> OfListing(PageAnalysis first, FoundList list)
    {
        var renders = first.Page.IsRendered;
        var paging = await PagingCheck.Run(
            first,
            list.ToDraft(list.Fields) with
            {
                DetailUrl = list.Link,
                RendersListing = renders,
            },
            reader
        );
        if (paging.Remark is not null)
            _remarks.Add(paging.Remark);
        if (paging.Second is { } second)
            list = FoundList.Read(list.Sections, list.Query, [first.Page, second], wishes)!;

        var (fields, line) = wishes.Examples.Count == 0 ? (list.Fields, 0) : list.FindInOneLine(wishes.Examples);
        var site = list.ToDraft(fields) with { Paging = paging.Paging, RendersListing = renders };
        var rest = wishes.NotAmong(site.OnLine);
        // A reply that has many values for each record has them all.
        var isComplete =
            wishes.Examples.Count > 0 ? rest.Count == 0 : !first.Page.IsMarkup && fields.Count > MaxFieldsOfSummary;
        if (list.Link is not null && !isComplete)
            site = await WithDetails(site, list, line, rest);
        return site with
        {
            OnLine = list.ToDraft([
                .. fields,
                .. list.FindAnywhere(wishes.NotAmong([.. site.OnLine, .. site.OnDetailPage])),
            ]).OnLine,
        };
    }

    private async Task<SiteDraft> WithDetails(SiteDraft site, FoundList list, int firstLine, List<Example> examples)
    {
        var urls = Candidate.TextsOf(list.Link!, list.Scopes);
        var home = WebUrl.Parse(list.Scopes[0].Page.Url)!;
        var usable = Enumerable
            .Range(0, urls.Count)
            .Where(line =>
                !LinkKinds.IsFile(urls[line])
                && urls[line] is { } url
                && WebUrl.Parse(url) is { } parsed
                && LinkKinds.IsSameSite(parsed, home)
            )
            .ToList();
        if (usable.Count * 2 <= urls.Count(url => url is not null))
            return site;

        var (pages, lines) = (new List<Response>(), new List<int>());
        var (renders, failures) = (false, 0);
        foreach (var line in usable.OrderBy(line => line != firstLine).DistinctBy(line => urls[line]))
        {
            if (pages.Count == DetailPages || failures == DetailPages || reader.Left == 0)
                break;
            var request = list.Scopes[line].Page.Follow(urls[line]!) with
            {
                Render = renders ? RenderMode.Always : null,
            };
            var page = await reader.Read(request);
            if (
                pages.Count == 0
                && page is { IsRendered: false, IsHtml: true }
                && PageHeuristics.IsShell(page)
                && DetailFields.Of([page]).Count < 2
                && await reader.Read(request with { Render = RenderMode.Always }) is { } rendered
            )
                (page, renders) = (rendered, true);
            if (page is not null && !page.IsMarkup && JsonLists.RootOf(page) is null && pages.Count == 0)
                return site;
            if (page is null || (pages.Count > 0 && page.IsMarkup != pages[0].IsMarkup))
            {
                failures++;
                continue;
            }
            pages.Add(page);
            lines.Add(line);
        }
        if (pages.Count == 0)
        {
            _remarks.Add($"The detail pages are left out, as they could not be read: {reader.Problem}.");
            return site;
        }
        if (pages.Count > 1 && pages.TrueForAll(page => page.Url == pages[0].Url))
        {
            _remarks.Add($"The detail pages are left out, as they all lead to {pages[0].Url}. They may need a login.");
            return site;
        }

        var fields =
            examples.Count > 0
                ? RecordFields.Of(pages, examples)
                : LineAndDetail.Combine(
                    site.OnLine,
                    [.. lines.Select(line => list.Scopes[line])],
                    DetailFields.Of(pages),
                    pages
                );
        return fields.Count == 0
            ? site
            : site with
            {
                DetailUrl = list.Link,
                OnDetailPage = FieldList.Drafts(fields),
                RendersDetails = renders,
            };
    }

    private string Describe(SiteDraft site, Response first)
    {
        var count = new Reading(site, first).Lines.Count;
        var lines = site.Lines is null
            ? "one record"
            : $"{count} line{(count == 1 ? "" : "s")}{(site.Paging is null ? "" : " a page")}"
                + $"{(site.Sections is null ? "" : " in a script")}";
        var paging = site.Paging switch
        {
            null => "no next page",
            { Counter: not null } => "a page counter",
            { CursorUrl: not null } => "a cursor for the next page",
            _ => "a next link",
        };
        var details = site.DetailUrl is null ? "" : ", a detail page for each,";
        var browser = site.RendersListing || site.RendersDetails ? " It needs the browser." : "";
        return $"Found {lines}{details} and {paging}.{browser} Read {reader.PagesRead} "
            + $"page{(reader.PagesRead == 1 ? "" : "s")}.";
    }
}
