using System.Globalization;
using System.Text.RegularExpressions;
using Serilog.Events;
using SpiderHost.Crawling;
using SpiderHost.Hosting;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scheduling;

/// <summary>Warns of links that a site can make without end. It drops none, since each sign can be innocent.</summary>
internal sealed partial class TrapDetector(CrawlDiagnostics diagnostics, TimeProvider clock)
{
    private const int MaxSessionsPerPage = 5;
    private const int MaxWatchedPages = 10_000;

    // A real calendar is rarely paged through for this long beyond today.
    private const int CalendarDepth = 24;
    private const int EarliestUsualYear = 1990;

    private readonly Dictionary<ulong, HashSet<ulong>> _sessionsByPage = [];
    private readonly HashSet<string> _warnings = [];

    public void Inspect(Request request, WebUrl url)
    {
        // A trap takes a few steps to show.
        if (request.Depth < 2)
            return;
        var trap = RepeatedPath(url) ?? ManySessions(request.Url) ?? EndlessCalendar(request, url);
        if (trap is null)
            return;
        lock (_warnings)
        {
            var level =
                _warnings.Count < MaxWatchedPages && _warnings.Add(trap) ? LogEventLevel.Warning : LogEventLevel.Debug;
            diagnostics.Add(
                "trap/link_count",
                $"links that look like a trap: {trap}",
                Spelling.Shorten(url.WithoutFragment, 200),
                level
            );
        }
    }

    private static string? RepeatedPath(WebUrl url) =>
        HasRepeatedSegment(url.Path)
        && Repetition().Match(url.Path) is { Success: true, Groups: [_, var part] }
        && part.Value.Any(char.IsLetter)
            ? $"their path repeats \"{part}\", as a wrong relative link makes it. Deny "
                + $"\"{Regex.Escape(part.Value + part.Value)}/\", or set DepthLimit"
            : null;

    // Few paths have, and this is many times cheaper than the pattern.
    private static bool HasRepeatedSegment(ReadOnlySpan<char> path)
    {
        foreach (var segment in path.Split('/'))
        {
            if (path[segment].Length > 0 && path[segment.End..].Contains(path[segment], StringComparison.Ordinal))
                return true;
        }

        return false;
    }

    private string? ManySessions(string url)
    {
        if (!url.AsSpan().ContainsAny('=', '(') || SessionIds.In(url) is not { Success: true } id)
            return null;

        // "sid=17" is more likely the number of a story.
        if (
            id.Groups["name"].Value == "sid"
            && id.Groups["value"] is { Length: < 8 } value
            && value.Value.All(char.IsAsciiDigit)
        )
            return null;
        var page = Hash.Of(SessionIds.Remove(url));
        lock (_sessionsByPage)
        {
            if (_sessionsByPage.Count == MaxWatchedPages)
                _sessionsByPage.Clear();
            if (!_sessionsByPage.TryGetValue(page, out var sessions))
                _sessionsByPage[page] = sessions = [];
            if (sessions.Count < MaxSessionsPerPage)
                sessions.Add(Hash.Of(id.Value));
            return sessions.Count < MaxSessionsPerPage
                ? null
                : $"one page comes with ever new session ids in \"{id.Groups["name"]}\". Keep cookies on, "
                    + "cut the id out in the rule's ProcessLinks, or set CanonicalLinkObey or DepthLimit";
        }
    }

    private string? EndlessCalendar(Request request, WebUrl url)
    {
        if (request.Depth < CalendarDepth || Year().Match(url.PathAndQuery) is not { Success: true } found)
            return null;
        var year = int.Parse(found.ValueSpan, CultureInfo.InvariantCulture);
        if (year >= EarliestUsualYear && year <= clock.GetUtcNow().Year)
            return null;
        var pattern = PatternOf(url);
        return request.Referrer is { } referrer && WebUrl.Parse(referrer) is { } from && PatternOf(from) == pattern
            ? $"a calendar leads on and on, far from today. Deny \"{pattern}\", or set DepthLimit"
            : null;
    }

    private static string PatternOf(WebUrl url) => Digits().Replace(Regex.Escape(url.PathAndQuery), "[0-9]+");

    [GeneratedRegex(@"((?:/[^/]+){1,4}?)\1\1(?=/|$)")]
    private static partial Regex Repetition();

    // A year that has a month after it, or a name before it.
    [GeneratedRegex(
        @"(?<![0-9])(?:1[89]|2[01])[0-9]{2}(?=[-/_.](?:0?[1-9]|1[0-2])(?![0-9])|(?:0[1-9]"
            + @"|1[0-2])(?:[0-3][0-9])?(?![0-9]))"
            + @"|(?<=(?:year|[?&]y|yr|jahr|cal[a-z]*)[=/])[0-9]{4}(?![0-9])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Year();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
