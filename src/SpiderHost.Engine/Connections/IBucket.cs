namespace SpiderHost.Engine.Connections;

/// <summary>
/// A bucket of an object store. It tries again after a lost connection, and any fault that remains is an
/// <see cref="IOException"/>.
/// </summary>
internal interface IBucket : IDisposable
{
    /// <summary>
    /// Throws unless the bucket exists and an object of this key may be written. It leaves none behind.
    /// </summary>
    Task CheckWritable(string key);

    Task<StoredObject?> Find(string key);

    Task Download(string key, string file);

    /// <summary>Makes the object appear whole or not at all. False if the upload's condition did not hold.</summary>
    Task<bool> Upload(ObjectUpload upload);
}

internal sealed record StoredObject(
    long Length,
    DateTimeOffset Modified,
    string ETag,
    IReadOnlyDictionary<string, string> Metadata
);

internal sealed record ObjectUpload(string Key, string File, IReadOnlyDictionary<string, string> Metadata)
{
    public string? ContentType { get; init; }

    /// <summary>
    /// The ETag that the object must still have, or "" if there must still be none. Null sets no condition.
    /// </summary>
    public string? OnlyOver { get; init; }

    /// <summary>
    /// An upload in parts that was cut off. Those of its parts that are still right are not sent again.
    /// </summary>
    public string? UnfinishedId { get; init; }

    /// <summary>Called with the id of an upload in parts, before the first part is sent.</summary>
    public Action<string> Started { get; init; } = _ => { };
}
