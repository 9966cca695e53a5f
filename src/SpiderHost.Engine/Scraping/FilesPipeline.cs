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
/// Downloads the files that an item's marked fields name, and puts each one's path, size and checksum in its URL's
/// place.
/// </summary>
internal sealed class FilesPipeline(
    SpiderDownloader downloader,
    JobStore store,
    FileSources sources,
    FailureRecorder failures,
    CrawlStop stop,
    Stats stats
)
{
    private readonly Dictionary<string, Task<string>> _inFlight = [];

    public async Task Process(Item item, Page page)
    {
        foreach (var file in page.Code.Files)
        {
            var path = file.Field.Split('.');
            foreach (var owner in item.ContainsKey(file.Field) ? [item] : Owners(item, path[..^1]))
            {
                var name = owner == item ? file.Field : path[^1];
                Task<object?> SaveLink(object? link, int index) =>
                    Save(link, page, url =>
                        FileNameTemplate.Of(file.Name ?? FileNameTemplate.DefaultTemplate, url, index + 1, owner, item)
                    );
                if (owner[name] is List<object?> links)
                    owner[name] = (await Task.WhenAll(links.Select(SaveLink))).ToList();
                else if (owner[name] is { } link)
                    owner[name] = await SaveLink(link, 0);
            }
        }
    }

    /// <summary>A value that is no URL stays as it is.</summary>
    private Task<object?> Save(object? link, Page page, Func<WebUrl, string> nameOf)
    {
        if (link is not string text || (page.Response?.Resolve(text) ?? WebUrl.Parse(text)) is not { } url)
            return Task.FromResult(link);
        return Get(url, nameOf(url), page, page.Response?.Follow(text) ?? page.Request with { Url = text });
    }

    /// <summary>The objects that a path such as offers.images leads to, within lists too.</summary>
    private static IEnumerable<Item> Owners(object? value, string[] path) =>
        value switch
        {
            List<object?> list => list.SelectMany(entry => Owners(entry, path)),
            Item item => path is [var first, .. var rest] ? Owners(item[first], rest) : [item],
            _ => [],
        };

    private async Task<object?> Get(WebUrl url, string name, Page page, Request like)
    {
        var hash = Hash.Key(CanonicalUrl.Of(url));
        name = Claim(name, hash);
        var path = Path.Combine(page.Code.Settings.FilesStore, name);
        page.FileCount++;
        var result = new Item
        {
            ["url"] = url.ToString(),
            ["path"] = null,
            ["size"] = null,
            ["checksum"] = null,
        };
        var request = new Request(url.WithoutFragment)
        {
            Session = like.Session,
            Proxy = like.Proxy,
            Referrer = like.Referrer,
            Depth = Math.Max(1, like.Depth),
            Source = new() { LocalRoot = like.Source.LocalRoot },
        };
        try
        {
            path = await Once(path, () => FindOrDownload(request, name, hash, page.Code));
            result["path"] = path.Replace('\\', '/');
            result["size"] = (decimal)new FileInfo(path).Length;
            result["checksum"] = await ChecksumOf(path);
        }
        catch (Exception error) when (error is FetchException or DropException)
        {
            result["error"] = (error as FetchException)?.Failure.Message ?? error.Message;
            Count("failed");
            if (error is FetchException { Failure: var failure })
                page.FileFailures.Add(
                    failures.Record(failure with { Message = $"{failure.Message} for a file" }, isHandled: false)
                );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw stop.Abort(new UsageException($"Cannot write to {path}: {error.Message}"));
        }
        return result;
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

    private static async Task<string> ChecksumOf(string path)
    {
        await using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(await SHA256.HashDataAsync(file));
    }

    /// <summary>Gives the file's path. A file of that name which came from elsewhere is left as it is.</summary>
    private async Task<string> FindOrDownload(Request request, string name, string hash, Generation code)
    {
        var path = Path.Combine(code.Settings.FilesStore, name);
        if (name.Contains(hash[..8]))
            return await DownloadIfAbsent(request, path, code);

        if (!File.Exists(path))
        {
            await Download(request, path, code);
            sources.Set(path, hash);
            return path;
        }

        var source = sources.Of(path);
        if (source == hash)
            return await DownloadIfAbsent(request, path, code);

        var other = await DownloadIfAbsent(request, Path.Combine(code.Settings.FilesStore, WithHash(name, hash)), code);
        if (source is not null || await ChecksumOf(other) != await ChecksumOf(path))
            return other;

        // Where the file came from was not known, and it has proved to be the same.
        sources.Set(path, hash);
        File.Delete(other);
        return path;
    }

    private async Task<string> DownloadIfAbsent(Request request, string path, Generation code)
    {
        if (File.Exists(path))
            Count("uptodate");
        else
            await Download(request, path, code);
        return path;
    }

    private async Task<string> Once(string path, Func<Task<string>> start)
    {
        Task<string> work;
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
    private async Task Download(Request request, string path, Generation code)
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
            if (response.Status / 100 != 2)
                throw new FetchException(
                    new Failure(FailureKind.Status, $"HTTP {response.Status}", request) { Response = response }
                );
            if (!response.Body.IsEmpty || !File.Exists(draft))
                await File.WriteAllBytesAsync(draft, response.Body);
            File.Move(draft, path, overwrite: true);
            Count("downloaded");
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
