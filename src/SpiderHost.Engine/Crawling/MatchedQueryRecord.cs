using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// Keeps in the job which queries have matched, so that a resumed run does not say that they never did.
/// </summary>
internal sealed class MatchedQueryRecord
{
    private const string Key = "matched queries";

    private readonly IRecordStore _job;
    private readonly CrawlDiagnostics _diagnostics;
    private int _savedVersion;

    public MatchedQueryRecord(IRecordStore job, CrawlDiagnostics diagnostics)
    {
        (_job, _diagnostics) = (job, diagnostics);
        foreach (var query in job.Read(Key)?["queries"] as List<object?> ?? [])
            diagnostics.RecordQuery((string)query!, matched: true);
        _savedVersion = diagnostics.MatchedVersion;
    }

    public void SaveIfChanged()
    {
        if (_diagnostics.MatchedVersion is var version && version == _savedVersion)
            return;
        _job.Write(Key, new Item { ["queries"] = _diagnostics.MatchedQueries.ToList() });
        _savedVersion = version;
    }
}
