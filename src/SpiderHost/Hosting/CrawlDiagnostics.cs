using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Serilog;
using Serilog.Events;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Hosting;

/// <summary>
/// What the closing summary should point out: queries that never matched, and problems that did not stop the crawl.
/// </summary>
internal sealed partial class CrawlDiagnostics(Stats stats, ILogger log, FillRates? fillRates = null)
{
    // A script may build a new query for each page.
    private const int MaxQueries = 1000;
    private const int MaxWarningsPerNote = 10;

    private readonly ConcurrentDictionary<string, Outcome> _queries = new();
    private readonly ConcurrentDictionary<string, CrawlNote> _notes = new();
    private int _matchedVersion;

    public FillRates FillRates { get; } = fillRates ?? new();

    public IEnumerable<string> UnmatchedQueries =>
        _queries
            .Where(query => query.Value != Outcome.Value)
            .Select(query => query.Key + HintFor(query.Key, query.Value))
            .Order();

    public IEnumerable<string> MatchedQueries =>
        _queries.Where(query => query.Value == Outcome.Value).Select(query => query.Key);

    /// <summary>Goes up when a query matches for the first time.</summary>
    public int MatchedVersion => Volatile.Read(ref _matchedVersion);

    public IEnumerable<CrawlNote> All =>
        _notes.Values.OrderByDescending(note => note.Count).ThenBy(note => note.Description);

    /// <summary>After a reload, the old code's queries say nothing about the new.</summary>
    public void ForgetUnmatchedQueries()
    {
        foreach (var query in _queries.Where(query => query.Value != Outcome.Value))
            _queries.TryRemove(query);
    }

    public void RecordQuery(string query, bool matched, bool foundElements = false)
    {
        var outcome = (matched, foundElements) switch
        {
            (true, _) => Outcome.Value,
            (false, true) => Outcome.NoValue,
            _ => Outcome.Nothing,
        };
        if (_queries.TryGetValue(query, out var before) ? outcome > before : _queries.Count < MaxQueries)
        {
            _queries.AddOrUpdate(query, outcome, (_, earlier) => earlier > outcome ? earlier : outcome);
            if (matched)
                Interlocked.Increment(ref _matchedVersion);
        }
    }

    /// <summary>Counts what is ordinary, and so has no place in the summary.</summary>
    public void Count(string statistic) => stats.Increment(statistic);

    /// <summary>Counts an occurrence under a statistic, and keeps the first as the summary's example.</summary>
    public void Add(string statistic, string what, string example, LogEventLevel level = LogEventLevel.Debug)
    {
        stats.Increment(statistic);

        // A script's reasons may differ for every item.
        what = _notes.ContainsKey(what) || _notes.Count < MaxQueries ? what : "others";
        var note = _notes.AddOrUpdate(
            what,
            _ => new CrawlNote(what, 1, example),
            (_, old) => old with { Count = old.Count + 1 }
        );
        log.Write(note.Count <= MaxWarningsPerNote ? level : LogEventLevel.Debug, "{What}: {Example}", what, example);
    }

    /// <summary>
    /// Counts a link that is not followed. One such as mailto: is ordinary, so only a malformed one is pointed out.
    /// </summary>
    public void AddSkippedLink(string link, string? page)
    {
        if (UrlParser.SchemeOf(link) is null or "http" or "https")
            Add("link/malformed_count", "malformed links skipped", $"\"{Spelling.Shorten(link)}\" on {page}");
        else
            stats.Increment("link/not_http_count");
    }

    private static string HintFor(string query, Outcome outcome)
    {
        if (outcome == Outcome.NoValue)
            return " (what it finds has no such text or link)";
        if (RowUnderTable().IsMatch(query))
            return " (as in a browser, a table's rows are within a tbody: write table//tr, or in CSS table tr)";
        return "";
    }

    [GeneratedRegex(@"\btable\b[^\s/>]*\s*(?:>|/)\s*tr\b")]
    private static partial Regex RowUnderTable();

    private enum Outcome
    {
        Nothing,
        NoValue,
        Value,
    }
}

internal sealed record CrawlNote(string Description, long Count, string Example);
