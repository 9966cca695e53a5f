using System.ComponentModel.DataAnnotations;
using SpiderHost.Hosting;

namespace SpiderHost;

/// <summary>
/// How a crawl runs. Later wins: the defaults, spiderhost.json, the spider's <c>Configure</c>, <c>SPIDERHOST_*</c>
/// variables, <c>-s</c>. Durations are in seconds.
/// </summary>
public sealed partial class Settings
{
    internal const int MaxPageBytes = 1 << 30;

    private const double Day = 86_400;

    /// <summary>How many links from a start page the crawl goes. 0 is no limit.</summary>
    [Range(0, int.MaxValue)]
    public int DepthLimit { get; set; }

    /// <summary>
    /// Taken off a request's priority for each level of depth: 1 crawls strictly breadth-first, -1 depth-first.
    /// </summary>
    public int DepthPriority { get; set; }

    /// <summary>The longest URL that is followed. 0 is no limit.</summary>
    [Range(0, int.MaxValue)]
    public int UrlLengthLimit { get; set; } = 32_768;

    /// <summary>A CrawlSpider's rules honour noindex and nofollow, in a page's meta tag, header or links.</summary>
    public bool MetaRobotsObey { get; set; }

    /// <summary>A CrawlSpider's rules leave a page that names another URL as canonical, and go to that one.</summary>
    public bool CanonicalLinkObey { get; set; }

    /// <summary>Ends the crawl after this many items. 0 is no limit.</summary>
    [Range(0, int.MaxValue)]
    public int CloseSpiderItemCount { get; set; }

    /// <summary>Ends the crawl after this many pages. 0 is no limit.</summary>
    [Range(0, int.MaxValue)]
    public int CloseSpiderPageCount { get; set; }

    /// <summary>Ends the crawl after this many failed requests, script errors among them. 0 is no limit.</summary>
    [Range(0, int.MaxValue)]
    public int CloseSpiderErrorCount { get; set; }

    /// <summary>Ends the crawl after this time. 0 is no limit.</summary>
    [Range(0, 40 * Day)]
    [Unit(Unit.Seconds)]
    public double CloseSpiderTimeout { get; set; }

    /// <summary>
    /// The share of requests, or of listings, that may fail, with no OnFailure to take them, before the run exits with
    /// 1.
    /// </summary>
    [Range(0, 1.0)]
    public double MaxFailedShare { get; set; } = 0.1;

    /// <summary>A finished job with fewer items exits with 1.</summary>
    [Range(0, int.MaxValue)]
    public int MinItemCount { get; set; }

    /// <summary>
    /// How far a field's fill rate may fall against the last good job before the run exits with 1. 1 allows any fall.
    /// </summary>
    [Range(0, 1.0)]
    public double MaxFillRateDrop { get; set; } = 0.3;

    /// <summary>
    /// Only a trusted run replaces an output or blanks a value in it, and a run stops early when a field has gone
    /// empty.
    /// </summary>
    [FixedAtStart]
    public bool KeepTrustedResults { get; set; } = true;

    /// <summary>How long a callback may go without yielding or fetching before its page fails. 0 is no limit.</summary>
    [Range(0, 40 * Day)]
    [Unit(Unit.Seconds)]
    public double CallbackTimeout { get; set; } = 600;

    /// <summary>
    /// The largest page, in bytes, that is kept when its callback throws. A larger one is downloaded again.
    /// </summary>
    [Range(0, 1 << 30)]
    [Unit(Unit.Bytes)]
    public int KeptPageMaxSize { get; set; } = 16 << 20;

    /// <summary>Extensions from plugins to use, by the names of their classes.</summary>
    [ReachesFiles]
    public IReadOnlyList<string> Extensions { get; set; } = [];

    /// <summary>
    /// Lets callbacks run at the same moment on several cores. The script must then lock its own fields.
    /// </summary>
    [FixedAtStart]
    public bool ParallelCallbacks { get; set; }

    /// <summary>Skips the detail pages that earlier jobs of this spider finished, for daily runs.</summary>
    public bool SkipFinishedDetails { get; set; }

    /// <summary>The age at which SkipFinishedDetails reads a detail page again. 0 is never.</summary>
    [Range(0, double.MaxValue)]
    [Unit(Unit.Seconds)]
    public double RefreshDetailsAfter { get; set; }

    /// <summary>The fields that identify a record. With them, each job is compared with the last trusted one.</summary>
    [FixedAtStart]
    public IReadOnlyList<string> ItemKey { get; set; } = [];

    /// <summary>The fields, such as a time of scraping, in which a new value is no change.</summary>
    [FixedAtStart]
    public IReadOnlyList<string> IgnoreChangesIn { get; set; } = [];

    /// <summary>The SQL that gives the start URLs, where a start URL names a database.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public string? StartQuery { get; set; }

    /// <summary>Lets a start list or a pipe name local files.</summary>
    [ReachesFiles]
    public bool AllowListedFiles { get; set; }

    /// <summary>Where items are added when no -o or -O is given.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public IReadOnlyList<string> Outputs { get; set; } = [];

    /// <summary>Replaces what <see cref="Outputs"/> hold, as -O does.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public bool ReplaceOutputs { get; set; }

    /// <summary>How many finished jobs of a spider are kept. 0 keeps all.</summary>
    [Range(0, int.MaxValue)]
    public int KeepJobs { get; set; } = 20;

    /// <summary>The folder, or s3://bucket/prefix, that files are downloaded to.</summary>
    [ReachesFiles]
    public string FilesStore { get; set; } = "files";

    /// <summary>The largest file that is downloaded, in MB.</summary>
    [Range(1, int.MaxValue)]
    [Unit(Unit.Megabytes)]
    public int FilesMaxSize { get; set; } = 4096;

    /// <summary>The time allowed for one attempt at a file.</summary>
    [Range(0.01, Day)]
    [Unit(Unit.Seconds)]
    public double FilesTimeout { get; set; } = 3600;

    /// <summary>The age in days at which the server is asked whether a downloaded file has changed.</summary>
    [Range(0, double.MaxValue)]
    [Unit(Unit.Days)]
    public double FilesExpires { get; set; } = 90;

    /// <summary>A folder to save each page in, so that it can be scraped again offline.</summary>
    [ReachesFiles]
    public string? SavePagesTo { get; set; }

    /// <summary>The fields to output, in order. By default all are. <c>sku=>Code</c> gives one another name.</summary>
    [FixedAtStart]
    public IReadOnlyList<string> FeedExportFields { get; set; } = [];

    /// <summary>How long a database or a bucket that was lost is tried again before the job stops.</summary>
    [Range(0, Day)]
    [FixedAtStart]
    [Unit(Unit.Seconds)]
    public double DatabaseRetryTime { get; set; } = 30;

    /// <summary>How long a Redis or Kafka that was lost is waited for before the run stops.</summary>
    [Range(0, 40 * Day)]
    [FixedAtStart]
    [Unit(Unit.Seconds)]
    public double QueueRetryTime { get; set; } = 600;

    /// <summary>Ends a crawl that a queue feeds once it has had nothing to do for this long. 0 runs for ever.</summary>
    [Range(0, 40 * Day)]
    [Unit(Unit.Seconds)]
    public double QueueIdleTime { get; set; }

    /// <summary>How long a worker may be silent before its requests and messages go to the others.</summary>
    [Range(1, 3600)]
    [FixedAtStart]
    [Unit(Unit.Seconds)]
    public double WorkerLease { get; set; } = 20;

    /// <summary>Puts an apostrophe before CSV text that a spreadsheet would run as a formula.</summary>
    [FixedAtStart]
    public bool CsvEscapeFormulas { get; set; } = true;

    /// <summary>The least level that is logged.</summary>
    public LogLevel LogLevel { get; set; } = LogLevel.Info;

    /// <summary>A file that the log is added to, in place of standard error.</summary>
    [ReachesFiles]
    public string? LogFile { get; set; }

    /// <summary>Writes each line of the log, and the summary, as a JSON object.</summary>
    public bool LogJson { get; set; }
}
