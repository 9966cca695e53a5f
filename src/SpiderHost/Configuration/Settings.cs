using System.ComponentModel.DataAnnotations;
using SpiderHost.Hosting;

namespace SpiderHost;

/// <summary>
/// How a crawl runs. Each of these sources overrides the ones before it: the defaults, spiderhost.json, the spider's
/// <c>Configure</c>, <c>SPIDERHOST_*</c> variables and <c>-s</c>.
/// </summary>
public sealed partial class Settings
{
    internal const int MaxPageBytes = 1 << 30;

    private const double Day = 86_400;

    /// <summary>How many links away from a start page the crawl goes. 0 means no limit.</summary>
    [Range(0, int.MaxValue)]
    public int DepthLimit { get; set; }

    /// <summary>
    /// Is subtracted from a request's priority for each level of depth. 1 crawls strictly breadth-first, and -1
    /// depth-first.
    /// </summary>
    public int DepthPriority { get; set; }

    /// <summary>The length of the longest URL that is followed. 0 means no limit.</summary>
    [Range(0, int.MaxValue)]
    public int UrlLengthLimit { get; set; } = 32_768;

    /// <summary>
    /// Makes a CrawlSpider's rules obey noindex and nofollow in a page's meta tag, headers and links.
    /// </summary>
    public bool MetaRobotsObey { get; set; }

    /// <summary>
    /// Makes a CrawlSpider's rules skip a page that names another URL as canonical, and go to that URL instead.
    /// </summary>
    public bool CanonicalLinkObey { get; set; }

    /// <summary>Ends the crawl after this many items. 0 means no limit.</summary>
    [Range(0, int.MaxValue)]
    public int CloseSpiderItemCount { get; set; }

    /// <summary>Ends the crawl after this many pages. 0 means no limit.</summary>
    [Range(0, int.MaxValue)]
    public int CloseSpiderPageCount { get; set; }

    /// <summary>
    /// Ends the crawl after this many failed requests, including exceptions in the script. 0 means no limit.
    /// </summary>
    [Range(0, int.MaxValue)]
    public int CloseSpiderErrorCount { get; set; }

    /// <summary>Ends the crawl after this time. 0 means no limit. The unit is seconds.</summary>
    [Range(0, 40 * Day)]
    [Unit(Unit.Seconds)]
    public double CloseSpiderTimeout { get; set; }

    /// <summary>
    /// The run exits with 1 if a larger share of its requests, or of its listings, fails. Requests that an error
    /// callback handles do not count.
    /// </summary>
    [Range(0, 1.0)]
    public double MaxFailedShare { get; set; } = 0.1;

    /// <summary>A finished job with fewer items than this exits with 1.</summary>
    [Range(0, int.MaxValue)]
    public int MinItemCount { get; set; }

    /// <summary>
    /// The run exits with 1 if a field's fill rate falls by more than this since the last trusted job. 0.3 allows a
    /// fall from 90% to 60%, and 1 allows any fall.
    /// </summary>
    [Range(0, 1.0)]
    public double MaxFillRateDrop { get; set; } = 0.3;

    /// <summary>
    /// Lets only a trusted run replace an output or overwrite its values with empty ones. It also stops a run early if
    /// a field has gone empty.
    /// </summary>
    [FixedAtStart]
    public bool KeepTrustedResults { get; set; } = true;

    /// <summary>
    /// How long a callback may run without yielding or fetching anything before its page fails. 0 means no limit. The
    /// unit is seconds.
    /// </summary>
    [Range(0, 40 * Day)]
    [Unit(Unit.Seconds)]
    public double CallbackTimeout { get; set; } = 600;

    /// <summary>
    /// If a callback throws, a page up to this size is stored, so that it can be parsed again after a fix. A larger
    /// page is downloaded again. The unit is bytes.
    /// </summary>
    [Range(0, 1 << 30)]
    [Unit(Unit.Bytes)]
    public int KeptPageMaxSize { get; set; } = 16 << 20;

    /// <summary>The class names of extensions to add, from the script or from plugins.</summary>
    [ReachesFiles]
    public IReadOnlyList<string> Extensions { get; set; } = [];

    /// <summary>Lets callbacks run in parallel on several cores. The script must then lock its own fields.</summary>
    [FixedAtStart]
    public bool ParallelCallbacks { get; set; }

    /// <summary>Skips the detail pages that earlier jobs of this spider have finished.</summary>
    public bool SkipFinishedDetails { get; set; }

    /// <summary>
    /// With <see cref="SkipFinishedDetails"/>, a detail page is read again once it is older than this. 0 means never.
    /// The unit is seconds.
    /// </summary>
    [Range(0, double.MaxValue)]
    [Unit(Unit.Seconds)]
    public double RefreshDetailsAfter { get; set; }

    /// <summary>
    /// The fields that identify a record. If this is set, each job is compared with the last trusted one.
    /// </summary>
    [FixedAtStart]
    public IReadOnlyList<string> ItemKey { get; set; } = [];

    /// <summary>Fields, such as the time of scraping, in which a new value does not count as a change.</summary>
    [FixedAtStart]
    public IReadOnlyList<string> IgnoreChangesIn { get; set; } = [];

    /// <summary>The SQL query that returns the start URLs, if the start list is a database.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public string? StartQuery { get; set; }

    /// <summary>Lets a start list, a pipe or a message queue name local files.</summary>
    [ReachesFiles]
    public bool AllowListedFiles { get; set; }

    /// <summary>The outputs that items are appended to if the command line has no -o or -O.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public IReadOnlyList<string> Outputs { get; set; } = [];

    /// <summary>Replaces the content of <see cref="Outputs"/>, as -O does.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public bool ReplaceOutputs { get; set; }

    /// <summary>How many finished jobs of each spider are kept. 0 keeps them all.</summary>
    [Range(0, int.MaxValue)]
    public int KeepJobs { get; set; } = 20;

    /// <summary>The folder, or <c>s3://bucket/prefix</c>, that files are downloaded to.</summary>
    [ReachesFiles]
    public string FilesStore { get; set; } = "files";

    /// <summary>The size of the largest file that is downloaded. The unit is megabytes.</summary>
    [Range(1, int.MaxValue)]
    [Unit(Unit.Megabytes)]
    public int FilesMaxSize { get; set; } = 4096;

    /// <summary>The time allowed for one attempt to download a file. The unit is seconds.</summary>
    [Range(0.01, Day)]
    [Unit(Unit.Seconds)]
    public double FilesTimeout { get; set; } = 3600;

    /// <summary>
    /// A downloaded file that is older than this is checked with a conditional request. The unit is days.
    /// </summary>
    [Range(0, double.MaxValue)]
    [Unit(Unit.Days)]
    public double FilesExpires { get; set; } = 90;

    /// <summary>A folder in which every page is saved, so that it can be scraped again offline.</summary>
    [ReachesFiles]
    public string? SavePagesTo { get; set; }

    /// <summary>
    /// The fields to write, in order. By default all are written. To rename one, write <c>sku=>Code</c>.
    /// </summary>
    [FixedAtStart]
    public IReadOnlyList<string> FeedExportFields { get; set; } = [];

    /// <summary>
    /// How long SpiderHost tries to reconnect to a database or an S3 bucket before the job stops. The unit is seconds.
    /// </summary>
    [Range(0, Day)]
    [FixedAtStart]
    [Unit(Unit.Seconds)]
    public double DatabaseRetryTime { get; set; } = 30;

    /// <summary>
    /// How long SpiderHost tries to reconnect to Redis or Kafka before the run stops. The unit is seconds.
    /// </summary>
    [Range(0, 40 * Day)]
    [FixedAtStart]
    [Unit(Unit.Seconds)]
    public double QueueRetryTime { get; set; } = 600;

    /// <summary>
    /// A crawl that reads a message queue ends once it has been idle for this long. 0 keeps it running. The unit is
    /// seconds.
    /// </summary>
    [Range(0, 40 * Day)]
    [Unit(Unit.Seconds)]
    public double QueueIdleTime { get; set; }

    /// <summary>
    /// If a worker sends no heartbeat for this long, its requests and messages go to the other workers. The unit is
    /// seconds.
    /// </summary>
    [Range(1, 3600)]
    [FixedAtStart]
    [Unit(Unit.Seconds)]
    public double WorkerLease { get; set; } = 20;

    /// <summary>Puts an apostrophe before CSV text that a spreadsheet would run as a formula.</summary>
    [FixedAtStart]
    public bool CsvEscapeFormulas { get; set; } = true;

    /// <summary>The minimum level that is logged: <c>debug</c>, <c>info</c>, <c>warning</c> or <c>error</c>.</summary>
    public LogLevel LogLevel { get; set; } = LogLevel.Info;

    /// <summary>A file that the log is appended to, in place of standard error.</summary>
    [ReachesFiles]
    public string? LogFile { get; set; }

    /// <summary>Writes each line of the log, and the summary, as a JSON object.</summary>
    public bool LogJson { get; set; }
}
