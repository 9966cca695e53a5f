using SpiderHost.Hosting;

namespace SpiderHost.Server.Storage;

/// <summary>A read-only view of one crawl's store. It works while the crawl is running.</summary>
internal interface IJobStoreView : IDisposable
{
    string Spider { get; }

    /// <summary>The value of a secret argument is a placeholder.</summary>
    IReadOnlyDictionary<string, string> Arguments { get; }

    DateTimeOffset Created { get; }

    /// <summary>The last run was stopped or killed before it reached its end.</summary>
    bool WasInterrupted { get; }

    /// <summary>How many requests wait in the crawl's queue.</summary>
    long Queued { get; }

    /// <summary>Items are numbered from 1 up to this. An item that was replaced leaves a gap.</summary>
    long LastItemId { get; }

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

    /// <summary>The items after one id and up to another, as JSON. They are read as they are enumerated.</summary>
    IEnumerable<(long Id, byte[] Json)> ReadItems(long afterId, long lastId);

    /// <summary>Appends all the items to a file.</summary>
    void ExportTo(string path, string format);
}

/// <summary>The dashboard gets this as JSON, so the names of its members are part of the API.</summary>
internal sealed record FailedRequest(string Url, string Message, string? Referrer, string? Reply);
