using BitFaster.Caching.Lru;
using Serilog;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Rendering;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Blocks;

/// <summary>
/// Recognises block pages. One either says what it is, or comes for one URL after another, with nothing for the
/// spider's queries and nothing of the record that was asked for.
/// </summary>
internal sealed class BlockDetector(IRecordStore records, CurrentSettings current, ILogger log)
{
    public const string Message = "a block page came in place of the page";

    private const int MaxKinds = 1000;
    private const int MaxSamples = 200;
    private const int MaxRepeatedPages = 64;
    private const int MaxBlockPagesOfHost = 8;
    private const int MaxTokens = 5000;
    private const int MaxAccepted = 1000;

    // A block page may come and go. So many of one page, if they are also this share of their kind, are no accident.
    private const int MinScatteredCount = 10;
    private const double MinScatteredShare = 0.2;

    private readonly Lock _lock = new();
    private readonly ConcurrentLru<(string Host, string Callback, int Level), Kind> _kinds = new(MaxKinds);
    private readonly ConcurrentLru<(string Host, ulong Key), RepeatedPage> _repeated = new(MaxRepeatedPages);
    private readonly ConcurrentLru<string, RepeatedPage[]> _blockPages = new(MaxKinds);
    private int _samples;

    private bool IsOn => current.Settings.BlockPageRepeats > 0;

    public static Failure FailureOf(Request request, Response response) =>
        new(FailureKind.Blocked, Message, request) { Response = response, Host = HostOf(response) };

    public static string HostOf(Response response) =>
        (response.Redirects.Count == 0 ? response.Request.ParsedUrl : WebUrl.Parse(response.Url))?.Authority ?? "";

    public bool KnowsBlockPageOf(string host) => IsOn && _blockPages.TryGet(host, out _);

    public bool IsKnownBlockPage(Response response)
    {
        if (response.Body.Length > PageText.MaxBytes || !_blockPages.TryGet(HostOf(response), out var known))
            return false;
        var words = new PageWords(response);
        return known.Any(page => page.Matches(words));
    }

    /// <param name="response">A page that the spider could read.</param>
    /// <param name="givesData">
    /// False if it gave only links, so that a page of its kind may rightly give nothing.
    /// </param>
    public void RecordGood(Response response, bool givesData)
    {
        if (!IsOn)
            return;
        var kind = KindOf(response);
        Interlocked.Increment(ref kind.GoodPages);
        if (kind.Sample?.GivesData == true || (kind.Sample is not null && !givesData) || _samples >= MaxSamples)
            return;
        _samples++;
        kind.Sample = GoodPageSample.Of(new PageWords(response), givesData);
        records.Write(kind.RecordKey, kind.Sample.ToItem());
    }

    /// <summary>Examines a page on which the queries found next to nothing. Null if it is an ordinary page.</summary>
    /// <param name="response">The page.</param>
    /// <param name="outcome">What its callback did with it.</param>
    public Sighting? Examine(Response response, BlankOutcome outcome)
    {
        // A redirect to the home page is how many sites say that a page is gone.
        var isHomePage = response.Redirects.Count > 0 && WebUrl.Parse(response.Url)?.PathAndQuery == "/";
        var host = HostOf(response);
        if (
            !IsOn
            || host.Length == 0
            || isHomePage
            || response.Status / 100 != 2
            || response.Body.Length > PageText.MaxBytes
        )
            return null;

        var kind = KindOf(response);
        var page = new BlankPage(response, kind.Sample);
        if (_blockPages.TryGet(host, out var known) && Array.Find(known, each => each.Matches(page.Words)) is { } block)
            return new(block, IsSuspect: true);
        if (page.NamesItself)
        {
            RecordGood(response, givesData: outcome == BlankOutcome.EmptyValues);
            return null;
        }

        var saysItIsBlocked = page.SaysItIsBlocked;
        if (
            !saysItIsBlocked
            && (
                page.Words.Tokens.Length > MaxTokens || page.SaysItIsEmpty || !MayBeBlock(page, response, kind, outcome)
            )
        )
            return null;

        // With no good page to compare with, pages that differ in their numbers may be records behind a wrong query.
        var isStrict = !saysItIsBlocked && (kind.Sample is null || response.Queries?.Matched > 0);
        var key = isStrict ? page.Words.StrictKey : page.Words.LooseKey;
        var repeated = _repeated.GetOrAdd((host, key), _ => new RepeatedPage(host, page.Words, isStrict));

        // Listings often end with one and the same page, and so do trails of links.
        var mayBeEnd =
            outcome == BlankOutcome.NoOutput
            && (
                !page.IsOutsideTemplate
                || kind.Sample?.GivesData != true
                || response.Request.ListingState.Paging?.Number is not null
            );
        if (saysItIsBlocked | (Count(repeated, kind, outcome) && !mayBeEnd))
            Confirm(repeated, response);
        return new(repeated, IsSuspect: page.IsOutsideTemplate || repeated.Count > 1);
    }

    public void Confirm(RepeatedPage page, Response example)
    {
        lock (_lock)
        {
            if (page.IsBlock)
                return;
            page.Example = new Response(new Request(example.Url), example.Status, example.Headers, example.Body);
            var known = _blockPages.TryGet(page.Host, out var earlier) ? earlier : [];
            _blockPages.AddOrUpdate(page.Host, [page, .. known.Take(MaxBlockPagesOfHost - 1)]);
            log.Warning(
                "{Host} answers with a block page, as for {Url}. "
                    + "If that is an ordinary page, set BlockPageRepeats=0",
                page.Host,
                example.Url
            );
            page.Accepted.ForEach(fail => fail());
            page.Accepted.Clear();
        }
    }

    /// <summary>Calls an action if a page that was accepted turns out to be a block page, or has already.</summary>
    public void WhenConfirmed(RepeatedPage page, Action fail)
    {
        lock (_lock)
        {
            if (page.IsBlock)
                fail();
            else if (page.Accepted.Count < MaxAccepted)
                page.Accepted.Add(fail);
        }
    }

    private bool MayBeBlock(BlankPage page, Response response, Kind kind, BlankOutcome outcome)
    {
        if (outcome == BlankOutcome.Content)
            return false;
        if (kind.Sample is not null)
            return page.IsUnlikeGoodPages && (page.Words.Tokens.Length > 0 || outcome != BlankOutcome.NoOutput);

        // In auto mode, pages with scripts that never give anything are for the rendering to report.
        if (current.Settings.Render == RenderMode.Auto && response.IsHtml && PageHeuristics.HasScripts(response))
            return false;

        // An app's shell is the same for every URL too, and so is whatever a faulty script throws on.
        return outcome != BlankOutcome.Threw
            && page.Words.Words.Count >= 2
            && !(response.IsHtml && PageHeuristics.IsShell(response));
    }

    /// <summary>True if the page has now come too often.</summary>
    private bool Count(RepeatedPage page, Kind kind, BlankOutcome outcome)
    {
        lock (_lock)
        {
            page.Count++;
            page.InARow = page.GoodPagesBefore == kind.GoodPages ? page.InARow + 1 : 1;
            page.GoodPagesBefore = kind.GoodPages;
            var repeats = current.Settings.BlockPageRepeats;
            var isScattered =
                outcome != BlankOutcome.NoOutput
                && page.Count >= Math.Max(repeats, MinScatteredCount)
                && page.Count > MinScatteredShare * (page.Count + kind.GoodPages);
            return page.InARow >= repeats || isScattered;
        }
    }

    private Kind KindOf(Response response) =>
        _kinds.GetOrAdd(
            (HostOf(response), response.Request.Callback ?? "Parse", response.Request.ListingState.Level),
            LoadKind
        );

    private Kind LoadKind((string Host, string Callback, int Level) key)
    {
        var recordKey = $"sample {key.Host} {key.Callback} {key.Level}";
        return new Kind(recordKey)
        {
            Sample = _samples < MaxSamples ? GoodPageSample.From(records.Read(recordKey)) : null,
        };
    }

    /// <summary>The pages of one host that go to one callback.</summary>
    private sealed class Kind(string recordKey)
    {
        private long _goodPages;

        public string RecordKey => recordKey;

        public GoodPageSample? Sample { get; set; }

        public ref long GoodPages => ref _goodPages;
    }
}

/// <summary>What a callback did with a page on which its queries found next to nothing.</summary>
internal enum BlankOutcome
{
    /// <summary>
    /// It yielded a request or a whole item all the same, so it may have missed only what it can do without.
    /// </summary>
    Content,
    EmptyValues,
    NoOutput,
    Threw,
}

/// <summary>
/// A blank page that may be a block page. It is suspect if there is more to that than its being blank.
/// </summary>
internal sealed record Sighting(RepeatedPage Page, bool IsSuspect);
