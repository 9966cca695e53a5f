using System.Globalization;
using System.Text.RegularExpressions;
using SpiderHost.Sites;
using SpiderHost.Sites.Dates;

namespace SpiderHost.Articles;

/// <summary>
/// Finds an article's date, which is when it was published. The date of a change counts where the page has no other,
/// and where the article was revised long after and the page shows only that date.
/// </summary>
internal sealed partial class ArticleDate(Response page, PageMetadata metadata)
{
    private const int DaysUntilRevised = 30;
    private const int MaxDatesCompared = 30;

    private static readonly DateReader Reader = new(format: null, culture: null);

    private static readonly string[] PublishedMetas =
    [
        "article:published_time",
        "og:article:published_time",
        "og:published_time",
        "article:published",
        "datePublished",
        "parsely-pub-date",
        "sailthru.date",
        "citation_publication_date",
        "citation_date",
        "dcterms.issued",
        "dc.date.issued",
        "pubdate",
        "publishdate",
        "publish-date",
        "publish_date",
        "published_time",
        "publication_date",
        "article.published",
        "dcterms.created",
    ];

    private HashSet<string>? _daysElsewhere;

    private static DateReader[] BothOrders =>
        field ??= [
            .. Cultures.All.Where(each => each.Name is "en-GB" or "en-US").Select(each => new DateReader(null, each)),
        ];

    public string? Find(Byline byline)
    {
        var published = First(
            metadata
                .OfArticle("datePublished")
                .Concat(metadata.Metas(PublishedMetas))
                .Concat(metadata.OfType("WebPage", "datePublished"))
        );
        var changed = First(metadata.OfArticle("dateModified").Concat(metadata.Metas("article:modified_time")));
        if (published is not null && (changed is null || DaysBetween(published, changed) < DaysUntilRevised))
            return published;

        var shown = ShownDates.In(byline).ToList();
        if (published is not null)
            return Revision(shown, published, changed!) ?? published;
        return First(shown.Where(date => !date.IsChange).Select(date => date.Text))
            ?? First(metadata.OfArticle("dateCreated").Concat(metadata.Metas("date", "dc.date", "dcterms.date")))
            ?? First(DayInUrl().Matches(page.Url).Select(day => day.Result("$1-$2-$3")))
            ?? First(shown.Select(date => date.Text))
            ?? changed;
    }

    private static int DaysBetween(string earlier, string later) => DayOf(later).DayNumber - DayOf(earlier).DayNumber;

    private static DateOnly DayOf(string date) => DateOnly.ParseExact(date[..10], "O", CultureInfo.InvariantCulture);

    private string? Revision(List<ShownDate> shown, string published, string changed)
    {
        var dates = shown.Select(date => Read(date.Text)).OfType<string>().ToList();
        var showsOnlyLater = dates.TrueForAll(date => DaysBetween(published, date) >= DaysUntilRevised);
        var isRevision = dates.Count > 0 && (shown[0].IsChange || Math.Abs(DaysBetween(dates[0], changed)) <= 1);
        return showsOnlyLater && isRevision ? dates[0] : null;
    }

    private string? First(IEnumerable<string> texts) => texts.Select(Read).FirstOrDefault(date => date is not null);

    private string? Read(string text)
    {
        if (!Year().IsMatch(text))
            return null;
        var date = Reader.Read(text, page) ?? ReadInPageLanguage(text) ?? ReadAsConfirmed(text);

        // Systems write these years for a date that they lack.
        return date is { Length: >= 10 } && date[..4] is not ("0001" or "1970") ? date : null;
    }

    // It settles whether 05/10 is in May, but for American English, which templates declare wherever they are used.
    private string? ReadInPageLanguage(string text) =>
        Cultures.Of(page) is { Name: not ("en" or "en-US"), Calendar: GregorianCalendar } culture
            ? new DateReader(format: null, culture).Read(text, page)
            : null;

    /// <summary>
    /// Of the two readings of 05/10/2026, the one that the URL or another date on the page bears out.
    /// </summary>
    private string? ReadAsConfirmed(string text)
    {
        var readings = BothOrders.Select(reader => reader.Read(text, page)).OfType<string>().ToList();
        if (readings.Count < 2)
            return null;
        var tree = page.Tree;
        _daysElsewhere ??=
        [
            .. tree.Named("time")
                .Where(time => tree.End(time) - time < 10)
                .Take(MaxDatesCompared)
                .SelectMany(time => new[] { tree.Attribute(time, "datetime") ?? "", tree.StringValue(time) })
                .Select(other => Reader.Read(other, page)?.Split('T')[0])
                .OfType<string>(),
        ];
        var confirmed = readings.FindAll(date =>
            _daysElsewhere.Contains(date[..10]) || page.Url.Contains($"/{date[..4]}/{date[5..7]}/")
        );
        return confirmed is [var only] ? only : null;
    }

    [GeneratedRegex(@"\d{4}")]
    private static partial Regex Year();

    [GeneratedRegex(@"/((?:19|20)[0-9]{2})[/-]([01][0-9])[/-]([0-3][0-9])(?![0-9])")]
    private static partial Regex DayInUrl();
}
