using System.Text.RegularExpressions;
using SpiderHost.Selectors;
using SpiderHost.Sites.Dates;
using SpiderHost.Trees;

namespace SpiderHost.Articles;

/// <summary>Finds when an article was published. The date of a change counts only where the page has no other.</summary>
internal sealed partial class ArticleDate(Response page, PageOutline outline, PageMetadata metadata)
{
    private const int MaxLineLength = 120;

    private static readonly DateReader Reader = new(format: null, culture: null);

    private static readonly string[] PublishedMetas =
    [
        "article:published_time", "og:article:published_time", "og:published_time", "article:published",
        "datePublished", "parsely-pub-date", "sailthru.date", "citation_publication_date", "citation_date",
        "dcterms.issued", "dc.date.issued", "pubdate", "publishdate", "publish-date", "publish_date",
        "published_time", "publication_date", "article.published", "dcterms.created",
    ];

    private readonly PageTree _tree = outline.Tree;

    public string? Find(Lazy<List<int>> byline) =>
        FirstDate(metadata.OfArticle("datePublished").Concat(metadata.Metas(PublishedMetas)))
        ?? FirstDate(metadata.OfType("WebPage", "datePublished"))
        ?? Shown(byline.Value, isChange: false)
        ?? FirstDate(metadata.OfArticle("dateCreated").Concat(metadata.Metas("date", "dc.date", "dcterms.date")))
        ?? FirstDate([DayInUrl().Match(page.Url) is { Success: true } day ? day.Result("$1-$2-$3") : ""])
        ?? Shown(byline.Value, isChange: true)
        ?? FirstDate(metadata.OfArticle("dateModified").Concat(metadata.Metas("article:modified_time")));

    private string? FirstDate(IEnumerable<string> texts) => texts.Select(Read).FirstOrDefault(date => date is not null);

    // Systems write 0001 or 1970 for a date that they lack.
    private string? Read(string text) =>
        Year().IsMatch(text) && Reader.Read(text, page) is { Length: >= 10 } date && date[..4] is not ("0001" or "1970")
            ? date
            : null;

    private string? Shown(List<int> byline, bool isChange) =>
        FirstDate(byline.Where(element => IsChange(element) == isChange).Select(MachineDateOf).OfType<string>().Take(5))
        ?? FirstDate(byline.Where(IsShortLine).SelectMany(element => DatesShownIn(element, isChange)).Take(20));

    private string? MachineDateOf(int element) =>
        _tree.Name(element) is "ins" or "del" ? null
        : _tree.Attribute(element, "itemprop") == "datePublished" ? _tree.Attribute(element, "content") ?? _tree.Attribute(element, "datetime")
        : _tree.Name(element) == "abbr" && _tree.Attribute(element, "class")?.Contains("published") == true ? _tree.Attribute(element, "title")
        : _tree.Attribute(element, "datetime");

    private bool IsChange(int element)
    {
        var names = $"{_tree.Attribute(element, "class")} {_tree.Attribute(element, "itemprop")}";
        return Change().IsMatch(names) && !names.Contains("publish", StringComparison.OrdinalIgnoreCase);
    }

    private bool IsShortLine(int element) =>
        outline[element] is { Text: > 5 and < MaxLineLength } own
        && (own.OwnText > 0 || _tree.Name(element) == "time")
        && _tree.Name(element) != "h1";

    /// <summary>Each date in a line, cut out of the names and counts around it.</summary>
    private IEnumerable<string> DatesShownIn(int element, bool isChange)
    {
        var text = ReadableText.Of(_tree, element, (_, inner) => outline[inner].Role == ElementRole.NotText);
        if (outline[element].IsSentence && !Notices.IsByline(text))
            yield break;
        var after = 0;
        foreach (Match date in WrittenDate().Matches(text))
        {
            if ((Change().IsMatch(text[after..date.Index]) || IsChange(element)) == isChange)
                yield return date.Value;
            after = date.Index + date.Length;
        }
    }

    [GeneratedRegex(@"\d{4}")]
    private static partial Regex Year();

    [GeneratedRegex(@"/((?:19|20)[0-9]{2})[/-]([01][0-9])[/-]([0-3][0-9])(?![0-9])")]
    private static partial Regex DayInUrl();

    [GeneratedRegex("updat|modif|edited|reviewed|aktualis|actualiz|atualiz|aggiorn|mis à jour|обновл|更新", RegexOptions.IgnoreCase)]
    private static partial Regex Change();

    [GeneratedRegex(
        @"(?<!\d)(?:\d{4} ?[-/.年년] ?\d{1,2} ?[-/.月월] ?\d{1,2}[日일]?|\d{1,2}[-/.] ?\d{1,2}[-/.] ?\d{4}"
            + @"|\d{1,2}(?:st|nd|rd|th|er|\.)?[ -](?:de |of )?[\p{L}\p{M}]{3,12}\.?,?[ -](?:de )?\d{4})"
            + @"|\p{L}{3,12}\.? \d{1,2}(?:st|nd|rd|th)?,? \d{4}"
    )]
    private static partial Regex WrittenDate();
}
