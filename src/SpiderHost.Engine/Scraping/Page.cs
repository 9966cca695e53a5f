using SpiderHost.Engine.Downloading.Blocks;
using SpiderHost.Engine.Scheduling;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Scraping;

/// <summary>A queued request on its way to its commit, with all that the stages have made of it so far.</summary>
internal sealed class Page(QueuedRequest queued, Request request, Generation code)
{
    public QueuedRequest Queued => queued;

    public Request Request { get; set; } = request;

    /// <summary>The code that the page runs on. The page holds it.</summary>
    public Generation Code { get; set; } = code;

    /// <summary>The response that was given, or was to be given, to the callback.</summary>
    public Response? Downloaded { get; set; }

    /// <summary>
    /// The response that items and links come from. In an error callback it is the failure's, if any.
    /// </summary>
    public Response? Response { get; set; }

    /// <summary>What has not been handed to the store yet.</summary>
    public PageResult Result { get; set; } = new(queued);

    /// <summary>The size of the items in <see cref="Result"/>.</summary>
    public int ResultBytes { get; set; }

    public RequestProducer Producer => field ??= new RequestProducer(Code, queued.Id) { IsRereading = WasScraped };

    /// <summary>The fingerprint of the final URL, which no other page may scrape.</summary>
    public ulong? ClaimedKey { get; set; }

    public StoredFailure? Failure { get; set; }

    /// <summary>
    /// What a hook or a pipeline threw for an item. That item is lost, and the rest of the page goes on.
    /// </summary>
    public Exception? ItemError { get; set; }

    public bool HasYielded { get; set; }

    public bool HasYieldedRequests { get; set; }

    /// <summary>The callback was stopped before it yielded anything, so that it can get the page rendered.</summary>
    public bool NeedsBrowser { get; set; }

    public required PageActivity Activity { get; init; }

    /// <summary>Cancelled when the page's callback is given up for hung.</summary>
    public CancellationTokenSource Abandoned { get; } = new();

    public StateJournal? Journal { get; set; }

    /// <summary>An earlier run of the page got through its callback.</summary>
    public bool WasScraped { get; set; }

    /// <summary>The host is in an outage, so the page goes back into the queue.</summary>
    public bool IsDeferred { get; set; }

    /// <summary>
    /// The site's fault, met by a callback that had yielded nothing. It is handled like that of a download.
    /// </summary>
    public Failure? SiteFailure { get; set; }

    /// <summary>The page has been looked at for being a block page.</summary>
    public bool IsExamined { get; set; }

    public Sighting? Sighting { get; set; }

    /// <summary>How many files its items name.</summary>
    public int FileCount { get; set; }

    /// <summary>The keys of its items, if the job has an ItemKey.</summary>
    public HashSet<ulong> ItemKeys => field ??= [];

    public List<StoredFailure> FileFailures => field ??= [];

    public string Url => Response?.Url ?? Request.Url;
}
