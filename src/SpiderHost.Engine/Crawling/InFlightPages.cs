using System.Collections.Concurrent;
using System.Diagnostics;
using SpiderHost.Engine.Scraping;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// The pages between the queue and their commit. It keeps their number and size in bounds, and so the memory.
/// </summary>
internal sealed class InFlightPages(CrawlServices crawl) : IDisposable
{
    // Requests that wait for a retry or a host's delay hold no slot, and little memory.
    private const int MaxWaiting = 10_000;
    private const int MaxWaitingPerHost = 100;
    private const long MaxResponseBytes = 16 << 20;

    // Middleware may hold a request on its way to the slots. For this long it counts as if it had got there.
    private static readonly TimeSpan WayToSlots = TimeSpan.FromMilliseconds(100);

    private readonly Dictionary<string, List<(long Page, long Started)>> _downloading = [];
    private readonly ConcurrentDictionary<ulong, long> _claimed = new();

    // A parsed page is many times the size of its text, so only a few are parsed ahead of their callbacks.
    private readonly SemaphoreSlim _parsers = new(Environment.ProcessorCount + 1);

    // With one request at a time, items keep the order of their pages.
    private readonly SemaphoreSlim _oneParser = new(1);
    private int _pages;
    private int _responses;
    private long _responseBytes;

    public event Action? Changed;

    public int Count => Volatile.Read(ref _pages);

    // In a trial each page is committed before the next is chosen, so that it goes the same way each time.
    public bool HasRoom =>
        crawl.Plan.Sample is not null
            ? Count == 0 && crawl.Commits.IsEmpty
            : crawl.Slots.HasRoom
                && Count < crawl.Settings.ConcurrentRequests + MaxWaiting
                && Volatile.Read(ref _responses) < Math.Max(32, 2 * crawl.Settings.ConcurrentRequests)
                && Volatile.Read(ref _responseBytes) < MaxResponseBytes;

    public bool HasRoomFor(string host)
    {
        var limit = crawl.Settings.ConcurrentRequestsPerDomain;
        lock (_downloading)
        {
            if (
                _downloading.TryGetValue(host, out var pages)
                && pages.Count > limit
                && (
                    pages.Count >= limit + MaxWaitingPerHost
                    || Stopwatch.GetElapsedTime(pages[^(limit + 1)].Started) < WayToSlots
                )
            )
            {
                return false;
            }
        }
        return crawl.Slots.HasRoomFor(host);
    }

    /// <summary>
    /// Runs a page as far as its slot on the caller's thread, so that the next look for room counts it.
    /// </summary>
    public async void Start(QueuedRequest page)
    {
        Interlocked.Increment(ref _pages);
        lock (_downloading)
            (_downloading.TryGetValue(page.Host, out var pages) ? pages : _downloading[page.Host] = []).Add(
                (page.Id, Stopwatch.GetTimestamp())
            );
        try
        {
            await new PageProcessor(crawl, this, page).Run();
        }
        catch (Exception error)
        {
            // The page stays queued in the job.
            if (error is not OperationCanceledException || crawl.Stop.Reason is null)
                crawl.Stop.Fail(error);
        }
        Interlocked.Decrement(ref _pages);
        Changed?.Invoke();
    }

    public void EndDownload(QueuedRequest page)
    {
        lock (_downloading)
        {
            var pages = _downloading[page.Host];
            pages.RemoveAt(pages.FindIndex(each => each.Page == page.Id));
            if (pages.Count == 0)
                _downloading.Remove(page.Host);
        }
        Changed?.Invoke();
    }

    /// <summary>False if another request has ended, or is ending, on the same page.</summary>
    public bool Claim(ulong key, long page)
    {
        if (_claimed.GetOrAdd(key, page) != page)
            return false;
        return !crawl.Store.HasSeen(RequestFingerprint.Finished(key)) || !_claimed.TryRemove(key, out _);
    }

    /// <summary>Drops a claim once the store knows of it.</summary>
    public async void Release(ulong? key, Task committed)
    {
        if (key is null)
            return;
        await committed;
        _claimed.TryRemove(key.Value, out _);
    }

    /// <summary>Counts a response until its callback is done.</summary>
    public async Task WithResponse(Response response, Func<Task<Task>> parseAndStartCallback)
    {
        Interlocked.Increment(ref _responses);
        Interlocked.Add(ref _responseBytes, response.Body.Length);
        try
        {
            Task callback;
            var parsers = crawl.Settings.ConcurrentRequests == 1 ? _oneParser : _parsers;
            await parsers.WaitAsync().ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            try
            {
                callback = await parseAndStartCallback();
            }
            finally
            {
                parsers.Release();
            }
            await callback;
        }
        finally
        {
            response.Unload();
            Interlocked.Decrement(ref _responses);
            Interlocked.Add(ref _responseBytes, -response.Body.Length);
        }
    }

    public void Dispose()
    {
        _parsers.Dispose();
        _oneParser.Dispose();
    }
}
