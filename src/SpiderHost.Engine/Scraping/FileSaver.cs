using System.Security.Cryptography;
using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Finds a URL's file in the files folder, or downloads it there under a name that no other file has.
/// </summary>
internal sealed class FileSaver(
    SpiderDownloader downloader,
    JobStore store,
    FileSources sources,
    CrawlStop stop,
    Stats stats,
    TimeProvider clock
)
{
    private readonly Dictionary<string, Task<ServedFile>> _inFlight = [];

    /// <param name="request">The request for the file.</param>
    /// <param name="nameFor">Gives the file's path within the folder, for the name that {file} stands for.</param>
    /// <param name="code">The spider's generation.</param>
    public Task<ServedFile> Save(Request request, Func<string, string> nameFor, Generation code)
    {
        var (url, folder) = (request.Address, code.Settings.FilesStore);
        var hash = Hash.Key(CanonicalUrl.Of(url));
        var asked = nameFor(DownloadName.LastPartOf(url));
        var name = Claim(asked, hash);
        return Once(Path.Combine(folder, name), async () =>
        {
            if (sources.FindServed(Path.Combine(folder, asked), hash) is { } known)
            {
                var current = await Refresh(request, known, code);
                if (current != known)
                {
                    sources.Set(current.Path, hash);
                    sources.SetServed(Path.Combine(folder, asked), hash, current);
                }

                return current;
            }
            var file = await FindOrDownload(request, name, hash, code);
            if (file.FinalUrl is not null && nameFor(file.BestName(url)) is var better && better != asked)
                file = Rename(file, Path.Combine(folder, Claim(better, hash)), hash);
            sources.SetServed(Path.Combine(folder, asked), hash, file);
            return file;
        });
    }

    public static async Task<string> ChecksumOf(string path)
    {
        await using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(await SHA256.HashDataAsync(file));
    }

    // A name that a server chose never replaces another URL's file.
    private ServedFile Rename(ServedFile file, string path, string hash)
    {
        if (File.Exists(path) && !path.Contains(hash[..8]) && sources.Of(path) != hash)
            path = WithHash(path, hash);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.Move(file.Path, path, overwrite: true);
        sources.Set(path, hash);
        return file with { Path = path };
    }

    /// <summary>
    /// Within a job a name belongs to the first URL that asks for it, and another URL's file gets a hash in its name.
    /// </summary>
    private string Claim(string name, string hash)
    {
        var key = $"file {name.ToLowerInvariant()}";
        if (name.Contains(hash))
            return name;
        lock (_inFlight)
        {
            if (store.Read(key) is { } owner)
                return hash.Equals(owner["url"]) ? name : WithHash(name, hash);
            store.Write(key, new Item { ["url"] = hash });
            return name;
        }
    }

    private static string WithHash(string name, string hash) =>
        name.Insert(name.Length - SafeFileName.ExtensionOf(name).Length, $"-{hash[..8]}");

    /// <summary>A file of that name which came from elsewhere is left as it is.</summary>
    private async Task<ServedFile> FindOrDownload(Request request, string name, string hash, Generation code)
    {
        var path = Path.Combine(code.Settings.FilesStore, name);
        if (name.Contains(hash[..8]))
            return await DownloadIfAbsent(request, path, code);

        if (!File.Exists(path))
        {
            var file = await Download(request, path, code);
            sources.Set(path, hash);
            return file;
        }

        var source = sources.Of(path);
        if (source == hash)
            return await DownloadIfAbsent(request, path, code);

        var other = await DownloadIfAbsent(request, Path.Combine(code.Settings.FilesStore, WithHash(name, hash)), code);
        if (source is not null || await ChecksumOf(other.Path) != await ChecksumOf(path))
            return other;

        // Where the file came from was not known, and it has proved to be the same.
        sources.Set(path, hash);
        File.Delete(other.Path);
        return new(path, other.Name, other.Type);
    }

    private Task<ServedFile> DownloadIfAbsent(Request request, string path, Generation code) =>
        File.Exists(path) ? Refresh(request, new(path), code) : Download(request, path, code);

    /// <summary>A file's time is when it was last known to be the server's.</summary>
    private async Task<ServedFile> Refresh(Request request, ServedFile file, Generation code)
    {
        var checkedAt = File.GetLastWriteTimeUtc(file.Path);
        if ((clock.GetUtcNow() - checkedAt).TotalDays < code.Settings.FilesExpires)
        {
            Count("uptodate");
            return file;
        }

        request = request.WithHeader("If-Modified-Since", file.LastModified ?? $"{checkedAt:R}") with
        {
            AllowedStatuses = [304],
        };
        return await Download(
            file.ETag is null ? request : request.WithHeader("If-None-Match", file.ETag),
            file.Path,
            code,
            unchanged: file
        );
    }

    private async Task<ServedFile> Once(string path, Func<Task<ServedFile>> start)
    {
        Task<ServedFile> work;
        lock (_inFlight)
        {
            if (!_inFlight.ContainsKey(path))
                _inFlight[path] = start();
            work = _inFlight[path];
        }

        try
        {
            return await work;
        }
        finally
        {
            lock (_inFlight)
                _inFlight.Remove(path);
        }
    }

    private void Count(string status) => stats.Increment($"file_status_count/{status}");

    // The file gets its name only when it is whole, so one that is there can be trusted.
    private async Task<ServedFile> Download(Request request, string path, Generation code, ServedFile? unchanged = null)
    {
        var draft = Path.Combine(
            Directory.CreateDirectory(Path.GetDirectoryName(path)!).FullName,
            $".{Hash.Key(path)}.part"
        );
        try
        {
            var response = await downloader.Fetch(
                request with
                {
                    SaveTo = draft,
                    DontCache = true,
                },
                code,
                stop.Callbacks
            );
            if (response.Status == 304 && unchanged is not null)
            {
                File.SetLastWriteTimeUtc(path, clock.GetUtcNow().UtcDateTime);
                Count("uptodate");
                return unchanged;
            }

            if (response.Status / 100 != 2)
                throw new FetchException(
                    new Failure(FailureKind.Status, $"HTTP {response.Status}", request) { Response = response }
                );
            if (!response.Body.IsEmpty || !File.Exists(draft))
                await File.WriteAllBytesAsync(draft, response.Body);
            File.SetLastWriteTimeUtc(draft, clock.GetUtcNow().UtcDateTime);
            File.Move(draft, path, overwrite: true);
            Count("downloaded");
            return ServedFile.Of(path, response);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
