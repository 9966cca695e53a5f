namespace SpiderHost.Server.Storage;

/// <summary>What the server needs from the crawl engine. The program that hosts the server implements it.</summary>
internal interface ICrawlEngine
{
    /// <summary>The file extensions that <see cref="IJobStoreView.ExportTo"/> takes.</summary>
    IReadOnlyList<string> ExportFormats { get; }

    /// <summary>Whether a spider's argument names a message queue to read start URLs from.</summary>
    bool IsQueueUrl(string argument);

    /// <summary>The folders of all the project's jobs, however they were started.</summary>
    IEnumerable<string> ListJobFolders();

    bool StoreExists(string folder);

    /// <summary>Whether a process has the store open for writing.</summary>
    bool IsStoreInUse(string folder);

    /// <summary>Null if the store cannot be read, as while its job is still creating it.</summary>
    IJobStoreView? TryOpenStore(string folder);
}
