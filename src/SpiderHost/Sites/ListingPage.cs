using System.Runtime.ExceptionServices;
using SpiderHost.Hosting;
using SpiderHost.Selectors;
using SpiderHost.Spiders;

namespace SpiderHost.Sites;

/// <summary>One page of a listing: its lines, the fields that it carries to them, and the way on.</summary>
internal sealed class ListingPage
{
    // Past its end, a counter gives the first page or the last one again. A few more catch short cycles.
    private const int RememberedPages = 16;

    private readonly Response _response;
    private readonly Listing _listing;
    private readonly int _level;
    private readonly Paging _paging;
    private readonly string _contentKey;

    public ListingPage(Response response, Listing listing)
    {
        _response = response;
        _listing = listing;
        _level = response.Request.Route.Level;
        Fields = listing.OnPage.Read(response.Root, new Item(response.Fields));
        _paging = response.Request.Route.Paging ?? new Paging(Hash.Key(Fields.ToString()), response.Url, null, []);
        var sources = FindLines();
        IsEmpty = sources.Count == 0;
        Lines = [.. sources.Select(TryReadLine).OfType<Line>()];
        _contentKey = Hash.Key(string.Join('\n', Lines.Select(line => $"{line.Key} {line.DetailUrl} {line.Source.Text()}")));
    }

    /// <summary>What was carried to this page, and what was read from it.</summary>
    public Item Fields { get; }

    public List<Line> Lines { get; }

    public bool IsEmpty { get; }

    /// <summary>What a field's own function threw. It costs that line only, and is thrown again once the rest are out.</summary>
    public ExceptionDispatchInfo? Error { get; private set; }

    public bool IsRepeat => (Error is null || _paging.Number is not null) && _paging.SeenPages.Contains(_contentKey);

    /// <summary>The next pages' links as the page wrote them, or the counter's next URL.</summary>
    public IEnumerable<string> NextLinks => _listing switch
    {
        { NextUrl: { } next } => next.ReadLinks(next.Select(_response.Root), _response, SitePlan.NameOf("NextUrl", _level)).Distinct(),
        { PageCounter: { } counter } when NextNumber >= 0 => [counter.UrlOf(NextNumber.Value, _paging.FirstUrl)],
        _ => [],
    };

    public Route NextRoute => _response.Request.Route.Onward() with
    {
        Paging = _paging with
        {
            Number = NextNumber,
            SeenPages = [.. _paging.SeenPages.Take(1), .. _paging.SeenPages.Skip(1).TakeLast(RememberedPages - 2), _contentKey],
        },
    };

    private long? NextNumber => _listing.PageCounter is { } counter ? (_paging.Number ?? counter.NumberOf(_paging.FirstUrl)) + counter.Step : null;

    private List<Selector> FindLines()
    {
        if (_listing.Lines is null && _listing.DetailUrl is null)
            return [_response.Root];
        var lines = _listing.Lines is null ? _listing.DetailUrl!.Select(_response.Root) : Query.Any(_listing.Lines).Select(_response.Root);
        var titles = _listing.OnLine.Select(field => field.Value.ColumnTitle).OfType<string>().ToList();
        lines.RemoveAll(line => TableColumns.IsHeadingRow(line, titles));
        var name = _listing.Lines is null ? $"DetailUrl: {_listing.DetailUrl}" : $"Lines: {_listing.Lines}";
        _response.Findings?.RecordQuery(SitePlan.NameOf(name, _level), lines.Count > 0);
        return lines;
    }

    private Line? TryReadLine(Selector source)
    {
        try
        {
            return ReadLine(source);
        }
        catch (Exception error)
        {
            Error ??= ExceptionDispatchInfo.Capture(error);
            return null;
        }
    }

    private Line ReadLine(Selector source)
    {
        var fields = _listing.OnLine.Read(source, new Item(Fields) { HasCarriedFields = true });
        var link = _listing.DetailUrl is not { } detail ? null : detail
            .ReadLinks(_listing.Lines is null ? [source] : detail.Select(source), _response, SitePlan.NameOf("DetailUrl", _level))
            .Where(each => !each.StartsWith('#')).Select(_response.UrlJoin).FirstOrDefault(url => url is not null);

        // A line pinned to every page is one line; the same line in another category or search is another.
        var own = new Item(_listing.OnLine.Select(field => KeyValuePair.Create(field.Key, fields[field.Key])));
        return new Line(source, fields, link, Hash.Key($"{_paging.ListingKey} {own}"));
    }
}

internal sealed record Line(Selector Source, Item Fields, string? DetailUrl, string Key);
