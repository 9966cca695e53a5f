namespace SpiderHost.Engine.Scraping.Files;

/// <summary>Where downloaded files are kept: a folder or a bucket. Its faults are those of a disk.</summary>
internal interface IFileStore
{
    /// <summary>The path that an item shows for a file of this name.</summary>
    string PathOf(string name);

    Task<StoredFile?> Find(string path);

    /// <summary>The file's SHA-256, in hexadecimal.</summary>
    Task<string> ChecksumOf(string path);

    /// <summary>A path on this machine to download to.</summary>
    string DraftFor(string path);

    /// <summary>Gives a draft its place, in one step, so that a file which is there is whole.</summary>
    Task Put(string draft, string path, string? mediaType);

    /// <summary>Notes that the server still has the same file.</summary>
    void Confirm(string path);
}

/// <summary>A file in the store, and when it was last known to be the server's.</summary>
internal sealed record StoredFile(string Path, long Length, DateTimeOffset CheckedAt);
