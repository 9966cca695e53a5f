using SpiderHost.Hosting;

namespace SpiderHost.Server.Storage;

/// <summary>A read-only view of one crawl's store. It works while the crawl is running.</summary>
internal interface IJobStoreView : IDisposable
{
    DateTimeOffset Created { get; }

    /// <summary>No request is queued, and the outputs have every item.</summary>
    bool IsFinished { get; }

    /// <summary>The crawl is finished, and deleting its store would lose no item.</summary>
    bool CanBeDeleted { get; }

    /// <summary>Why the last run's data is not to be trusted.</summary>
    IReadOnlyList<string> Problems { get; }

    Item Stats { get; }

    IReadOnlyList<FillRate> FillRates { get; }

    IEnumerable<FailedRequest> Failures { get; }

    /// <summary>The job's items as JSON, in batches of limited size.</summary>
    IEnumerable<IReadOnlyList<byte[]>> ReadItems();

    /// <summary>The latest items as JSON, oldest first.</summary>
    IReadOnlyList<byte[]> ReadLastItems(int count);

    /// <summary>Appends all the items to a file.</summary>
    void ExportTo(string path, string format);
}

/// <summary>The dashboard gets this as JSON, so the names of its members are part of the API.</summary>
internal sealed record FailedRequest(string Url, string Message, string? Referrer, string? Reply);
