using SpiderHost.Hosting;
using SpiderHost.Server.Configuration;

namespace SpiderHost.Server.Projects;

/// <summary>Keeps each folder's catalog until a file in the folder, or spiderhost.json, changes.</summary>
internal sealed class CatalogCache(ServerOptions options)
{
    // An error's cause may lie outside the folder, where no change is noticed, so a catalog with errors expires.
    private static readonly TimeSpan ErrorLifetime = TimeSpan.FromSeconds(30);

    private readonly Dictionary<string, Entry> _entries = [];

    public Task<SpiderCatalog> Get(string folder)
    {
        var fingerprint = Fingerprint(folder);
        var now = options.Clock.GetUtcNow();
        lock (_entries)
        {
            if (
                _entries.TryGetValue(folder, out var entry)
                && entry.Fingerprint == fingerprint
                && !entry.HasExpired(now)
            )
                return entry.Catalog;
            var catalog = ReadAfter(entry?.Catalog ?? Task.CompletedTask, folder);
            _entries[folder] = new Entry(fingerprint, now, catalog);
            return catalog;
        }
    }

    public void Remove(string folder)
    {
        lock (_entries)
            _entries.Remove(folder);
    }

    private static string Fingerprint(string folder)
    {
        var recursive = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 16 };
        var files = Directory.Exists(folder) ? new DirectoryInfo(folder).EnumerateFiles("*", recursive) : [];
        var lines = files
            .Append(new FileInfo("spiderhost.json"))
            .Where(file => file.Exists)
            .Select(file => $"{file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks}");
        return Hash.Key(string.Join('\n', lines));
    }

    // Waiting for the previous read keeps a folder to one child process, however fast its files change.
    private async Task<SpiderCatalog> ReadAfter(Task previous, string folder)
    {
        await previous.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        return await CatalogReader.Read(options, folder);
    }

    private sealed record Entry(string Fingerprint, DateTimeOffset Created, Task<SpiderCatalog> Catalog)
    {
        public bool HasExpired(DateTimeOffset now) =>
            Catalog.IsFaulted || (Catalog.IsCompleted && Catalog.Result.Errors.Any() && now - Created > ErrorLifetime);
    }
}
