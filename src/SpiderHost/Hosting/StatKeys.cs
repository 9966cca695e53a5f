namespace SpiderHost.Hosting;

/// <summary>The statistics that the host reads back.</summary>
internal static class StatKeys
{
    public const string Items = "item_scraped_count";
    public const string Pages = "response_received_count";
    public const string StartPages = "start_page_count";
    public const string RequestsDone = "scheduler/dequeued";
    public const string Enqueued = "scheduler/enqueued";
    public const string Duplicates = "dupefilter/filtered";
    public const string Retries = "retry/count";
    public const string RetriesExhausted = "retry/max_reached";
    public const string Files = "file_count";
    public const string Failures = "failure/count";
    public const string ScriptErrors = "spider_exceptions/count";
    public const string StrayErrors = "spider_exceptions/outside_pages";

    public const string SkippedDetails = "detail/skipped_count";
    public const string NewRecords = "changes/new_count";
    public const string ChangedRecords = "changes/changed_count";
    public const string RemovedRecords = "changes/removed_count";

    /// <summary>
    /// 1 if the spider has read what an earlier job left it, and so may have passed over old records.
    /// </summary>
    public const string Incremental = "history/incremental";

    public static string Listings(string group) => $"listing/count/{group}";
}
