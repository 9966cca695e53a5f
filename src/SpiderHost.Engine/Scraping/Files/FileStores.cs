using SpiderHost.Engine.Connections;

namespace SpiderHost.Engine.Scraping.Files;

/// <summary>Opens what FilesStore names. A reload may change that setting.</summary>
internal sealed class FileStores(ConnectorSet connectors, Func<ConnectionContext> connection, TimeProvider clock)
    : IDisposable
{
    private readonly Dictionary<string, BucketFileStore> _buckets = [];

    public IFileStore For(string setting)
    {
        if (!ObjectUrl.IsOne(setting))
            return new FolderFileStore(setting, clock);
        lock (_buckets)
        {
            if (_buckets.TryGetValue(setting, out var known))
                return known;
            var url = ObjectUrl.Parse(setting);
            return _buckets[setting] = new BucketFileStore(url, connectors.Bucket(url, connection()));
        }
    }

    /// <summary>Reports a store that cannot be used, before the first request.</summary>
    public void Check(string setting)
    {
        try
        {
            if (For(setting) is BucketFileStore bucket)
                bucket.CheckWritable().GetAwaiter().GetResult();
            else if (setting.Contains("://"))
                throw new IOException("FilesStore is a folder or s3://BUCKET/PREFIX.");
        }
        catch (IOException error)
        {
            throw CannotWrite(setting, error);
        }
    }

    public static UsageException CannotWrite(string setting, Exception error) =>
        new($"Cannot write to {(ObjectUrl.IsOne(setting) ? ObjectUrl.Parse(setting) : setting)}: {error.Message}");

    public void Dispose()
    {
        foreach (var bucket in _buckets.Values)
            bucket.Dispose();
    }
}
