using Serilog;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Engine.Scraping;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// Holds the first few pages of each kind during a run, and makes them the evidence if the job is trusted.
/// </summary>
internal sealed class EvidenceKeeper(
    string path,
    JobRecord job,
    JobStore store,
    Generations generations,
    CookieJars cookies,
    Secrets secrets,
    ILogger log
)
{
    public const int PagesOfKind = 5;
    private const int MaxPages = 50;
    private const int MaxPageBytes = 4 << 20;
    private const int MaxBytes = 24 << 20;

    // So that large pages of one kind leave room for the other kinds.
    private const int MaxBytesOfKind = 6 << 20;

    private readonly List<Response> _pages = [];

    /// <summary>Where the pages wait for the job's next run, if this one does not end it well.</summary>
    private string? PendingFile =>
        JobRecord.IsShared(store.Location) ? null : Path.Combine(store.Location, $"pending{Evidence.Extension}");

    public void Offer(Page page)
    {
        if (
            page
            is not
            {
                HasYielded: true,
                Failure: null,
                IsDeferred: false,
                Response: { Status: >= 200 and < 300 } response
            }
        )
            return;
        lock (_pages)
        {
            if (!HasRoomFor(response, _pages))
                return;
            var request = response.IsRendered ? page.Request with { Render = RenderMode.Always } : page.Request;
            // A copy, because the response itself holds on to its parsed tree.
            _pages.Add(
                new(
                    request,
                    response.Status,
                    response.IsRendered
                        ? response.Headers.With("Content-Type", "text/html; charset=utf-8")
                        : response.Headers,
                    response.Body
                )
                {
                    Url = response.Url,
                    DownloadedAt = response.DownloadedAt,
                }
            );
        }
    }

    public void Keep(CrawlReport report)
    {
        if (report.WasFinished || report.LacksArgument)
            return;
        try
        {
            var pages = WithPending();
            var isTrusted = report.ExitCode == ExitCode.Finished && store.ItemCount > 0;
            // A job that saw only part of the site may have missed a change, so it replaces no earlier evidence.
            var isWhole =
                report.IsFinished
                && !generations.Current.Settings.SkipFinishedDetails
                && pages.Exists(page => page.Depth == 0);
            if (isTrusted && (isWhole || !File.Exists(path)))
                Write(path, pages);
            if (PendingFile is not { } pending)
                return;
            if (isTrusted && report.IsFinished)
                File.Delete(pending);
            else
                Write(pending, pages);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or UsageException)
        {
            log.Debug("No pages could be kept for a repair: {Cause}", error.Message);
        }
    }

    private static bool HasRoomFor(Response page, List<Response> kept)
    {
        var (count, bytesOfKind, bytes) = (0, page.Body.Length, page.Body.Length);
        foreach (var other in kept)
        {
            bytes += other.Body.Length;
            if (
                (other.Request.Callback ?? "Parse") == (page.Request.Callback ?? "Parse")
                && other.Request.ListingState.Level == page.Request.ListingState.Level
            )
                (count, bytesOfKind) = (count + 1, bytesOfKind + other.Body.Length);
        }
        return count < PagesOfKind
            && kept.Count < MaxPages
            && page.Body.Length <= MaxPageBytes
            && bytesOfKind <= MaxBytesOfKind
            && bytes <= MaxBytes
            && !kept.Exists(other =>
                other.Url == page.Url && other.Request.Body.Span.SequenceEqual(page.Request.Body.Span)
            );
    }

    private List<Response> WithPending()
    {
        List<Response> pages = File.Exists(PendingFile) ? [.. Evidence.Read(PendingFile, secrets).Pages] : [];
        lock (_pages)
        {
            foreach (var page in _pages.Where(page => HasRoomFor(page, pages)))
                pages.Add(page);
        }
        return pages;
    }

    private void Write(string file, List<Response> pages)
    {
        if (pages.Count == 0)
            return;
        RecordedPage.ProtectCookies(cookies.Values, secrets);
        var queries = pages
            .SelectMany(page => generations.Current.Spider.QueriesFor(page.Request))
            .SelectMany(query => query.WithAllInner)
            .DistinctBy(query => query.Key);
        new Evidence(job, pages, queries.ToDictionary(query => query.Key, query => query.Source)).Write(file, secrets);
    }
}
