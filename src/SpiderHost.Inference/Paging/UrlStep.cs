using System.Globalization;
using System.Text.RegularExpressions;
using SpiderHost.Crawling;
using SpiderHost.Urls;

namespace SpiderHost.Inference.Paging;

/// <summary>The one number in which a link's URL differs from its page's.</summary>
/// <param name="Key">The parameter's name, or the word before the number in the path.</param>
/// <param name="From">Null if the page's URL shows no number there.</param>
/// <param name="To">The link's number.</param>
internal sealed partial record UrlStep(string Key, long? From, long To)
{
    private const int MaxLength = 2000;

    /// <summary>The URLs are the same in all else.</summary>
    public bool IsOnlyChange { get; private init; }
    public bool IsOffset => IsOffsetName(Key);
    public bool IsNamed => IsOffset || IsPageName(Key);

    /// <summary>It leads to the page after this one, if the number counts pages at all.</summary>
    public bool IsOneOn => IsOffset ? To > (From ?? 1) : To == (From ?? 1) + 1;
    public bool IsBack => From is { } from && To < from;

    public static bool IsPageName(string key) => PageName().IsMatch(key);

    public static bool IsOffsetName(string key) => OffsetName().IsMatch(key);

    /// <summary>Null if the URLs differ in no number, or in much else.</summary>
    public static UrlStep? Between(string pageUrl, string linkUrl)
    {
        if (
            pageUrl.Length > MaxLength
            || linkUrl.Length > MaxLength
            || Parse(pageUrl) is not { } page
            || Parse(linkUrl) is not { } link
        )
            return null;
        var (own, other) = (Numbers(page).ToList(), Numbers(link).ToList());
        var changed = other.Except(own).ToList();
        var changes = changed.Count;
        if (changes > 1)
            changed.RemoveAll(each => !IsPageName(each.Key) && !IsOffsetName(each.Key));
        if (changed.Count == 0)
            return null;
        var (key, to) = changed[0];
        var from = own.Except(other).Where(each => each.Key == key).Select(each => (long?)each.Value).FirstOrDefault();
        var step = new UrlStep(key, from, to);
        var (ownWords, otherWords) = (Words(page), Words(link));
        var isSameListing = step.IsNamed
            ? ownWords.Except(otherWords).Count() * 2 <= ownWords.Count
            : ownWords.SetEquals(otherWords);
        var isOnlyChange =
            changes == 1 && ownWords.IsSubsetOf(otherWords) && otherWords.Except(ownWords).All(IsPageName);
        return isSameListing ? step with { IsOnlyChange = isOnlyChange } : null;
    }

    private static WebUrl? Parse(string url) => WebUrl.Parse(SessionIds.Remove(url));

    private static IEnumerable<(string Key, long Value)> Numbers(WebUrl url) =>
        Number()
            .Matches(Uri.UnescapeDataString(url.PathAndQuery))
            .Select(found =>
                (
                    found.Groups["key"].Value.ToLowerInvariant(),
                    long.Parse(found.Groups["value"].ValueSpan, CultureInfo.InvariantCulture)
                )
            );

    private static HashSet<string> Words(WebUrl url) =>
        [
            .. Word()
                .Matches(Uri.UnescapeDataString(url.Path))
                .Select(word => word.Value.ToLowerInvariant())
                .Where(word => word is not ("index" or "html" or "htm" or "php")),
        ];

    [GeneratedRegex(
        @"(?:(?<![\p{L}_])(?<key>\p{L}[\p{L}_]{0,30}?)\]?[=/_,:-]?)?(?<![0-9])(?<value>[0-9]{1,9})(?![0-9])"
    )]
    private static partial Regex Number();

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Word();

    [GeneratedRegex(
        @"^(?:p|pg|pn|pag|cp|seite|sida|side|sivu|strona|strana|sayfa|oldal|trang|halaman|pagina)$|(?<!per_?"
            + @"|home)page(?!_?(?:size|id|len|limit))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PageName();

    [GeneratedRegex(@"^(?:from|skip|st|first|begin|nao)$|offset|start(?!_?(?:date|time))", RegexOptions.IgnoreCase)]
    private static partial Regex OffsetName();
}
