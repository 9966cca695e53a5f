using System.Text.RegularExpressions;
using SpiderHost.Crawling;
using SpiderHost.Hosting;

namespace SpiderHost.Sites;

/// <summary>
/// Hashes by which a page's lines are known when they come again with small changes. Past its last page, a site may
/// serve that page or the first once more, with new view counts, session ids or adverts.
/// </summary>
internal sealed partial class PageLines
{
    // Of a longer page only the first lines are compared, since the hashes are stored with the next page's request.
    private const int MaxLines = 100;

    // A page with a few new lines may be real, so it takes several in a row to end the listing.
    private const int MaxNearRepeats = 3;

    private const int ShortestWord = 4;

    private const string Counted =
        "views?|viewed|viewing|visits?|visitors?|hits|reads|clicks|impressions|watching|online|aufrufe|vues|visitas"
        + "|vistas|visualizações|visualizzazioni|wyświetle[nń]\\w*|просмотр\\w*";

    private readonly List<uint> _lines;
    private readonly SeenLines? _seen;
    private readonly int _count;
    private readonly int _nearRepeats;

    public PageLines(List<Line> lines, SeenLines? seen, bool isCounted)
    {
        (_seen, _count) = (seen, lines.Count);
        var compared = lines[..Math.Min(lines.Count, MaxLines)];
        _lines = Hashes(compared, withoutSessionIds: true);

        // What looks like a session id may be all that tells the lines apart.
        if (_lines.Count > 1 && _lines.TrueForAll(line => line == _lines[0]))
            _lines = Hashes(compared, withoutSessionIds: false);
        if (seen is null || lines.Count == 0)
            return;
        IsRepeat = IsSameAs(seen.First) || IsSameAs(seen.Previous);
        if (isCounted && IsNearRepeat(seen))
            _nearRepeats = seen.NearRepeats + 1;
        IsRepeat |= _nearRepeats >= MaxNearRepeats;
    }

    public bool IsRepeat { get; }

    /// <summary>What the next page's request carries.</summary>
    public SeenLines Next => new(_seen?.First ?? new(_count, _lines), new(_count, _lines), _nearRepeats);

    /// <summary>True for a line that is only here because the page nearly repeats an earlier one.</summary>
    public bool IsRepeated(int index) =>
        _nearRepeats > 0
        && index < _lines.Count
        && (IsIn(_seen!.First, _lines[index]) || IsIn(_seen.Previous, _lines[index]));

    private static bool IsIn(SeenPage page, uint line) => page.Hashes.Contains(line);

    private static List<uint> Hashes(List<Line> lines, bool withoutSessionIds)
    {
        // Lines with links of their own are known by those and their fields, whatever else is written around them.
        var haveOwnLinks = lines.Select(line => line.DetailUrl).OfType<string>().Distinct().Count() > lines.Count / 2;
        return lines.ConvertAll(line =>
        {
            var isKnownByLink = haveOwnLinks && line.DetailUrl is not null && !line.IsPostBack;
            var text = $"{line.DetailUrl} {Values(line)} {(isKnownByLink ? "" : WithoutCounters(line.Text))}";
            return (uint)Hash.Of(withoutSessionIds ? SessionIds.Remove(text) : text);
        });
    }

    private static string Values(Line line)
    {
        var (item, values) = (line.ToItem(), new List<string>());
        foreach (var fields in (ReadOnlySpan<FieldSet>)[line.Level.Listing.OnSection, line.Level.Listing.OnLine])
        {
            foreach (var (name, _) in fields)
            {
                if (!CounterName().IsMatch(name))
                    values.Add(WithoutCounters(Items.PlainValue.ToText(item[name])));
            }
        }

        return string.Join('\n', values);
    }

    // A counter has a digit and a word, which is far cheaper to rule out than the pattern is.
    private static string WithoutCounters(string text) =>
        text.AsSpan().ContainsAnyInRange('0', '9') && text.Count(char.IsLetter) >= ShortestWord
            ? Counter().Replace(text, "")
            : text;

    private bool IsSameAs(SeenPage page) => page.Count == _count && _lines.TrueForAll(line => IsIn(page, line));

    private bool IsNearRepeat(SeenLines seen)
    {
        // Lines that the first page had as well may just be pinned to every page.
        var unpinned = _lines.FindAll(line => !IsIn(seen.First, line));
        var again = unpinned.Count(line => IsIn(seen.Previous, line));
        if (again > 0)
            return Math.Abs(seen.Previous.Count - _count) <= 1 && again * 2 >= unpinned.Count;
        return seen.First.Count == _count && _lines.Count >= 3 && unpinned.Count <= Math.Max(1, _lines.Count / 5);
    }

    [GeneratedRegex(
        $@"[0-9][0-9.,]*[km]? ?(?:people |users )?(?:{Counted})|(?:{Counted})(?:_?count)?""?:? ?[0-9][0-9.,]*"
            + @"|[0-9]+ ?(?:s|secs?|seconds?|m|mins?|minutes?) ago",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Counter();

    [GeneratedRegex($"^(?:{Counted})(?:_?count)?$", RegexOptions.IgnoreCase)]
    private static partial Regex CounterName();
}
