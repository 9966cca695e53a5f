using System.Security.Cryptography;
using Serilog.Events;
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
    CrawlStop stop,
    Stats stats,
    CrawlDiagnostics diagnostics
)
{
    private readonly Dictionary<string, Task> _inFlight = [];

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
        return Get(url, nameOf(url), page.Code, page.Response?.Follow(text) ?? page.Request with { Url = text });
    }

    /// <summary>The objects that a path such as offers.images leads to, within lists too.</summary>
    private static IEnumerable<Item> Owners(object? value, string[] path) =>
        value switch
        {
            List<object?> list => list.SelectMany(entry => Owners(entry, path)),
            Item item => path is [var first, .. var rest] ? Owners(item[first], rest) : [item],
            _ => [],
        };

    private async Task<object?> Get(WebUrl url, string name, Generation code, Request like)
    {
        var path = Path.Combine(code.Settings.FilesStore, Claim(name, url));
        var result = new Item
        {
            ["url"] = url.ToString(),
            ["path"] = null,
            ["size"] = null,
            ["checksum"] = null,
        };
        try
        {
            var request = new Request(url.WithoutFragment)
            {
                Session = like.Session,
                Proxy = like.Proxy,
                Referrer = like.Referrer,
                Depth = Math.Max(1, like.Depth),
                Source = new() { LocalRoot = like.Source.LocalRoot },
            };
            await Once(path, () => File.Exists(path) ? Count("uptodate") : Download(request, path, code));
            await using var file = File.OpenRead(path);
            result["path"] = path.Replace('\\', '/');
            result["size"] = (decimal)file.Length;
            result["checksum"] = Convert.ToHexStringLower(await SHA256.HashDataAsync(file));
        }
        catch (Exception error) when (error is FetchException or DropException)
        {
            result["error"] = (error as FetchException)?.Failure.Message ?? error.Message;
            diagnostics.Add(
                "file_status_count/failed",
                $"files not downloaded ({result["error"]})",
                url.WithoutFragment,
                LogEventLevel.Warning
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
    private string Claim(string name, WebUrl url)
    {
        var (key, hash) = ($"file {name.ToLowerInvariant()}", Hash.Key(CanonicalUrl.Of(url)));
        if (name.Contains(hash))
            return name;
        lock (_inFlight)
        {
            if (store.Read(key) is { } owner)
                return hash.Equals(owner["url"])
                    ? name
                    : name.Insert(name.Length - SafeFileName.ExtensionOf(name).Length, $"-{hash[..8]}");
            store.Write(key, new Item { ["url"] = hash });
            return name;
        }
    }

    private async Task Once(string path, Func<Task> start)
    {
        Task work;
        lock (_inFlight)
        {
            if (!_inFlight.ContainsKey(path))
                _inFlight[path] = start();
            work = _inFlight[path];
        }

        try
        {
            await work;
        }
        finally
        {
            lock (_inFlight)
                _inFlight.Remove(path);
        }
    }

    private async Task Count(string status) => stats.Increment($"file_status_count/{status}");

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
                throw new FetchException(new Failure(FailureKind.Status, $"HTTP {response.Status}", request));
            if (!response.Body.IsEmpty || !File.Exists(draft))
                await File.WriteAllBytesAsync(draft, response.Body);
            File.Move(draft, path, overwrite: true);
            await Count("downloaded");
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
