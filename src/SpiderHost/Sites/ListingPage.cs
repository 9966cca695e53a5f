using System.Runtime.ExceptionServices;
using SpiderHost.Hosting;
using SpiderHost.Selectors;
using SpiderHost.Sites.Links;
using SpiderHost.Sites.Tables;

namespace SpiderHost.Sites;

/// <summary>One page of a listing: its lines, the fields that it carries to them, and its next links.</summary>
internal sealed class ListingPage
{
    // Past the last page, many sites serve the first or the last one again. Remembering a few more catches short
    // cycles.
    private const int MaxRememberedPages = 16;

    private readonly Response _response;
    private readonly SiteLevel _level;
    private readonly Paging _paging;
    private readonly string _contentKey;
    private readonly PageLines? _pageLines;

    public ListingPage(Response response, SiteLevel level)
    {
        _response = response;
        _level = level;
        NewLines = Lines;
        Fields = level.Listing.OnPage.Read(response.Root, new Item(response.Fields));
        _paging = response.Request.ListingState.Paging
            ?? new Paging(Hash.Key(Fields.ToString()), response.Url, null, []);
        if (level.Listing.HasLines || level.Containers.Length == 0)
            AddLines(level, Fields);
        foreach (var container in level.Containers)
            AddLines(container, container.Listing.OnPage.Read(response.Root, new Item(Fields)));
        _contentKey = Hash.Key(Lines.Select(line => $"{line.Key} {line.DetailUrl} {line.Text}"));
        if (level.Listing is { NextUrl: null, Counter: null })
            return;
        _pageLines = new PageLines(Lines, _paging.SeenLines, isCounted: _paging.Number is not null);
        NewLines = [.. Lines.Where((_, index) => !_pageLines.IsRepeated(index))];
    }

    /// <summary>What was carried to this page, and what was read from it.</summary>
    public Item Fields { get; }

    public List<Line> Lines { get; } = [];

    /// <summary>The lines, less those that are here only because the page nearly repeats an earlier one.</summary>
    public List<Line> NewLines { get; }

    public bool IsEmpty => Lines.Count == 0 && Error is null;

    /// <summary>
    /// The first exception that a field's function threw. That line is skipped, and the exception is rethrown after the
    /// other lines are yielded.
    /// </summary>
    public ExceptionDispatchInfo? Error { get; private set; }

    public bool IsRepeat =>
        (Error is null || _paging.Number is not null)
        && (_paging.SeenPages.Contains(_contentKey) || _pageLines?.IsRepeat == true);

    /// <summary>The next pages' links as the page wrote them, or the counter's next URL.</summary>
    public IEnumerable<string> NextLinks =>
        _level.Listing switch
        {
            { NextUrl: { } next } => PostBack.OnlyFollowing(
                [.. next.ReadLinks(next.Select(_response.Root), _response, $"{_level.Prefix}NextUrl").Distinct()],
                _response
            ),
            { Counter: { } counter } when NextNumber >= 0 => [counter.UrlOf(NextNumber.Value, _paging.FirstUrl)],
            _ => [],
        };

    private long? NextNumber =>
        _level.Listing.Counter is { } counter
            ? (_paging.Number ?? counter.NumberOf(_paging.FirstUrl)) + counter.Step
            : null;

    /// <summary>
    /// The request for a next link. <paramref name="parse"/> makes it, unless the options give a URL or use a cursor.
    /// </summary>
    public Request? NextRequest(string link, Func<string, Request?> parse)
    {
        var options = _level.Listing.NextRequest
            ?? (_level.Listing is Site { Counter: not null } site ? site.StartRequest : null);
        var request = options is { Url: not null } or { UsesCursor: true }
            ? _response.Follow(_paging.FirstUrl)
            : parse(link);
        if (request is null)
            return null;
        var paging = _paging with
        {
            Number = NextNumber,
            SeenLines = _pageLines?.Next,
            SeenPages =
            [
                .. _paging.SeenPages.Take(1),
                .. _paging.SeenPages.Skip(1).TakeLast(MaxRememberedPages - 2),
                _contentKey,
            ],
        };
        return (options?.ApplyTo(request, NextNumber, link) ?? request).WithoutState() with
        {
            ListingState = _response.Request.ListingState.ForLink() with { Paging = paging },
            Fields = _response.Fields.Merge(request.Fields),
            Render = options?.Render ?? request.Render ?? _response.Request.Render,
        };
    }

    private void AddLines(SiteLevel level, Item pageFields)
    {
        var listing = level.Listing;
        var sections = listing.Sections is null
            ? [_response.Root]
            : Recorded(
                level,
                $"Sections: {listing.Sections}",
                listing.SectionsSignature!,
                Query.Any(listing.Sections).Select(_response.Root)
            );
        foreach (var section in sections)
        {
            var fields =
                listing.OnSection.Count == 0 ? pageFields : listing.OnSection.Read(section, new Item(pageFields));
            foreach (var source in FindLines(level, section))
            {
                try
                {
                    Lines.Add(ReadLine(level, source, fields));
                }
                catch (Exception error)
                {
                    Error ??= ExceptionDispatchInfo.Capture(error);
                }
            }
        }
    }

    private List<Selector> FindLines(SiteLevel level, Selector section)
    {
        var listing = level.Listing;
        if (!listing.HasLines)
            return [section];
        var lines = listing.LinesIn(section);
        var titles = listing.OnLine.SelectMany(field => field.Value.ColumnKeys).ToList();
        lines.RemoveAll(line => TableColumns.IsHeadingRow(line, titles));
        return Recorded(
            level,
            listing.CustomLines?.ToString()
                ?? (listing.Lines is null ? $"DetailUrl: {listing.DetailUrl}" : $"Lines: {listing.Lines}"),
            listing.LinesSignature!,
            lines
        );
    }

    private List<Selector> Recorded(SiteLevel level, string query, string signature, List<Selector> matches)
    {
        if (matches.Count == 0)
            _response.Queries?.RecordEmpty(signature);

        _response.RecordQuery(level.Prefix + query, matches.Count > 0);
        return matches;
    }

    private Line ReadLine(SiteLevel level, Selector source, Item carried)
    {
        var listing = level.Listing;
        var fields = listing.OnLine.Read(source, new Item(carried) { HasCarriedFields = true });
        var link = listing.DetailUrl is not { } detail
            ? null
            : detail
                .ReadLinks(
                    listing is { Lines: null, CustomLines: null } ? [source] : detail.Select(source),
                    _response,
                    $"{level.Prefix}DetailUrl"
                )
                .Where(each => !_response.StaysOnPage(each))
                .Select(each => _response.UrlJoin(each) ?? (PostBack.Of(each, _response) is null ? null : each))
                .FirstOrDefault(url => url is not null);

        // A line pinned to every page is one line; the same line in another category, section or search is another.
        var own =
            Fields.Count == 0
                ? fields
                : new Item(fields.Where(field => !Fields.ContainsKey(field.Key) || listing.OnLine.Has(field.Key)));
        return new Line(level, source, fields.ToPairs(), link, Hash.Key($"{_paging.ListingKey} {level.Number} {own}"));
    }
}

/// <summary>One line of a listing. Its <c>DetailUrl</c> is absolute, or else a postback's script.</summary>
internal sealed record Line(
    SiteLevel Level,
    Selector Source,
    KeyValuePair<string, object?>[] Values,
    string? DetailUrl,
    string Key
)
{
    /// <summary>A page may have a million lines, so each keeps an array, which is far smaller than an item.</summary>
    public Item ToItem() => new(Values) { HasCarriedFields = true };

    public string Text => Source.Text();

    public bool IsPostBack => DetailUrl?.StartsWith("javascript:", StringComparison.OrdinalIgnoreCase) == true;
}
