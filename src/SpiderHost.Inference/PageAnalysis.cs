using System.Text.Json;
using System.Text.Json.Nodes;
using SpiderHost.Inference.Details;
using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Json;
using SpiderHost.Inference.Listings;
using SpiderHost.Inference.Markup;
using SpiderHost.Inference.Paging;
using SpiderHost.Rendering;
using SpiderHost.Text;

namespace SpiderHost.Inference;

/// <summary>What one page shows by itself: its main list, if it has one, and the ways to its next page.</summary>
internal sealed class PageAnalysis
{
    private const double MinRivalShare = 0.5;
    private const double MinEmbeddedScore = 20;
    private const int MaxRivals = 3;

    private readonly Wishes _wishes;
    private readonly JsonNode? _json;
    private readonly List<NextPage> _next = [];

    public PageAnalysis(Response page, Wishes wishes)
    {
        (Page, _wishes, _json) = (page, wishes, JsonLists.RootOf(page));
        if (_json is null && !page.IsMarkup)
            throw new InferenceException(
                $"{page.Url} is neither HTML, XML nor JSON. Give the address of a page that shows the data."
            );
        if (PageReader.WhyUnreadable(page) is { } problem)
            throw new InferenceException(problem);
        if (_json is null)
            _next = NextLinkFinder.In(page);
        List =
            wishes.Lines is { } query ? Given(query)
            : _json is null ? InMarkup()
            : InJson(_json);
    }

    public Response Page { get; }

    /// <summary>Null for a page that is a single record, or has nothing.</summary>
    public FoundList? List { get; }

    /// <summary>Other good lists, each as its query and what it holds.</summary>
    public List<string> Rivals { get; } = [];

    /// <summary>The likeliest next page that a link on the page names.</summary>
    public string? NextTarget => _next.FirstOrDefault()?.Target;

    /// <summary>It has hardly any content, and scripts that may add some.</summary>
    public bool MayNeedBrowser =>
        _json is null
        && !Page.IsRendered
        && List is null
        && PageHeuristics.IsScriptRendered(Page)
        && ContentLength < 500
        && StructuredFields.TypeOf(Page) is null;

    /// <summary>It offers more lines by a button or a script, which no link leads to.</summary>
    public bool HasScriptedPager => _json is null && List is not null && ScriptedPager.IsOn(Page);

    private bool IsDatedOrDeclared => StructuredFields.TypeOf(Page) is not null || Page.Article()?.Date is not null;

    private int ContentLength =>
        Enumerable
            .Range(1, Page.Tree.End(0) - 1)
            .Where(node => Page.Tree.IsText(node) && Regions.Of(Page.Tree).IsContent(Page.Tree.Parent(node)))
            .Sum(Outline.Of(Page.Tree).Text);

    /// <summary>The ways to the next page, from the likeliest and most lasting down.</summary>
    public IEnumerable<PagingDraft> Pagings()
    {
        // On a page about one thing, a bare "next" leads to another thing.
        var links = _next
            .Where(next =>
                List is not null
                || (next.IsInPager && (next.IsNumbered || !IsDatedOrDeclared) && !next.Target.Contains("comment"))
            )
            .Take(2)
            .SelectMany(next => NextQueries.For(Page, next).Take(6));
        var all = ApiPaging.ByHeader(Page).Concat(links);
        if (List is null)
            return all;
        if (Page.IsMarkup && Page.Tree.IsXml)
            return all.Concat(Page.Css("link[rel=next]").Count > 0 ? [PagingDraft.Link("link[rel=next]")] : []);
        all = all.Concat(_json is null ? PageCount.In(Page) : ApiPaging.ByValue(Page, _json));
        return _json is not null || List.Sections is not null || HasScriptedPager
            ? all.Concat(
                ApiPaging.ByCounter(Page, new JsonList(List.Sections, List.Query, 0).LinesIn(Page).Count, _json)
            )
            : all;
    }

    private FoundList Given(string query)
    {
        try
        {
            if (FoundList.Read(null, query, [Page], _wishes) is { } list)
                return list;
        }
        catch (JsonException) when (_json is null)
        {
            if (
                JsonLists
                    .Embedded(Page)
                    .Select(each => FoundList.Read(each.Script, query, [Page], _wishes))
                    .FirstOrDefault(list => list is not null) is
                { } list
            )
                return list;
        }
        throw new UsageException(
            $"The lines \"{query}\" match nothing on {Page.Url}. Correct the query, or leave it out to have the "
                + $"lines found."
        );
    }

    private FoundList? InJson(JsonNode root)
    {
        var lists = JsonLists
            .In(root)
            .OrderByDescending(list =>
                _wishes.Examples.Count(example => list.LinesIn(Page).Exists(line => example.IsIn(line.Text())))
            )
            .ToList();
        if (lists is not [var best, ..])
            return null;
        // A record with a name of its own may hold a short list, such as its variants.
        var isRecord =
            JsonPaths
                .Members(root, "$")
                .Count(member => member.Key is "id" or "name" or "title" or "sku" or "description") > 1
            && best.Score < 60;
        Rivals.AddRange(
            lists
                .Skip(isRecord ? 0 : 1)
                .Where(list => list.Score >= MinRivalShare * best.Score)
                .Take(MaxRivals)
                .Select(list => $"{list.Path} ({list.LinesIn(Page).Count} lines)")
        );
        return isRecord ? null : FoundList.Read(null, best.Path, [Page], _wishes);
    }

    private FoundList? InMarkup()
    {
        var lists = ListFinder.In(Page);
        var hasPager = _next.Exists(next => next.IsNumbered) || NumberedPager.In(Page).Count > 0;
        var isListing = lists is [var best, ..] && (RecordPages.IsListing(Page, best, hasPager) || IsAllThereIs(best));
        var chosen = lists
            .Select(list => (List: list, Examples: ExamplesIn(list)))
            .Where(each =>
                isListing
                    ? each.Examples > 0 || each.List.Score >= MinRivalShare * lists[0].Score
                    : each.Examples > 0
                        && each.Examples == _wishes.Examples.Count
                        && each.List.Places > 1
                        && each.List.Linked > 0.7
            )
            .OrderByDescending(each => each.Examples);
        foreach (var (list, _) in chosen)
        {
            if (
                ListFinder.QueryFor(list) is { } query
                && FoundList.Read(null, query, [Page], _wishes) is { Fields.Count: > 0 } found
            )
            {
                AddRivals(lists.Where(other => other != list && other.Score >= MinRivalShare * list.Score));
                return found;
            }
        }
        AddRivals(lists.Where(list => list.Score >= 25 && list.Places > 1));
        return StructuredFields.TypeOf(Page) is null && (ContentLength < 1000 || _next.Exists(next => next.IsNumbered))
            ? InScripts()
            : null;
    }

    /// <summary>Bare links are the data where a page has nothing else, as in a server's list of files.</summary>
    private bool IsAllThereIs(LineList list) =>
        list is { Titled: > 0.7, Weight: 1, Lines.Count: > 3 }
        && !PageHeuristics.HasScripts(Page)
        && DetailFields.Of([Page]).Count < 2;

    private FoundList? InScripts() =>
        JsonLists
            .Embedded(Page)
            .Where(list => list.Score >= MinEmbeddedScore)
            .Select(list => FoundList.Read(list.Script, list.Path, [Page], _wishes))
            .FirstOrDefault(list => list is { Fields.Count: > 1 });

    private int ExamplesIn(LineList list) =>
        _wishes.Examples.Count(example =>
            list.Lines.Exists(line =>
                line.Parts.Select(part => line.Head.At(part))
                    .Any(part => example.IsIn(part.Text()) || example.IsIn(part.Get()))
            )
        );

    private void AddRivals(IEnumerable<LineList> lists)
    {
        foreach (var list in lists.Take(MaxRivals))
        {
            if (ListFinder.QueryFor(list) is { } query)
                Rivals.Add(
                    $"{query} ({list.Lines.Count} lines, such as \"{Spelling.Shorten(list.Lines[0].Head.Text(), 40)}\")"
                );
        }
    }
}
