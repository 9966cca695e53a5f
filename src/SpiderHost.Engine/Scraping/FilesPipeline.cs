using System.Security.Cryptography;
using Serilog.Events;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Spiders;
using SpiderHost.Hosting;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Downloads the files that an item's marked fields name, and puts each one's path, size and checksum in its URL's
/// place.
/// </summary>
internal sealed class FilesPipeline(CrawlServices crawl)
{
    private readonly Dictionary<string, Task> _underWay = [];

    public async Task Fill(Item item, Generation code, Request page, Response? response)
    {
        foreach (var file in code.Files)
        {
            var path = file.Field.Split('.');
            foreach (var owner in item.ContainsKey(file.Field) ? [item] : Owners(item, path[..^1]))
            {
                var name = owner == item ? file.Field : path[^1];
                Task<object?> Save(object? link, int index) =>
                    link is string text && (response?.Resolve(text) ?? WebUrl.Parse(text)) is { } url
                        ? Get(
                            url,
                            FileNameTemplate.Of(
                                file.Name ?? FileNameTemplate.DefaultTemplate,
                                url,
                                index + 1,
                                owner,
                                item
                            ),
                            code,
                            response?.Follow(text) ?? page with { Url = text }
                        )
                        : Task.FromResult(link);
                if (owner[name] is { } value)
                    owner[name] = value is List<object?> links
                        ? (await Task.WhenAll(links.Select(Save))).ToList()
                        : await Save(value, 0);
            }
        }
    }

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
            (result["path"], result["size"], result["checksum"]) = (
                path.Replace('\\', '/'),
                (decimal)file.Length,
                Convert.ToHexStringLower(await SHA256.HashDataAsync(file))
            );
        }
        catch (Exception error) when (error is FetchException or DropException)
        {
            result["error"] = (error as FetchException)?.Failure.Message ?? error.Message;
            crawl.Diagnostics.Add(
                "file_status_count/failed",
                $"files not downloaded ({result["error"]})",
                url.WithoutFragment,
                LogEventLevel.Warning
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw crawl.Stop.Abort(new UsageException($"Cannot write to {path}: {error.Message}"));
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
        lock (_underWay)
        {
            if (crawl.Store.Read(key) is { } owner)
                return hash.Equals(owner["url"])
                    ? name
                    : name.Insert(name.Length - SafeFileName.ExtensionOf(name).Length, $"-{hash[..8]}");
            crawl.Store.Write(key, new Item { ["url"] = hash });
            return name;
        }
    }

    private async Task Once(string path, Func<Task> start)
    {
        Task work;
        lock (_underWay)
            work = _underWay.TryGetValue(path, out var running) ? running : _underWay[path] = start();
        try
        {
            await work;
        }
        finally
        {
            lock (_underWay)
                _underWay.Remove(path);
        }
    }

    private async Task Count(string status) => crawl.Stats.Increment($"file_status_count/{status}");

    // The file gets its name only when it is whole, so one that is there can be trusted.
    private async Task Download(Request request, string path, Generation code)
    {
        var draft = Path.Combine(
            Directory.CreateDirectory(Path.GetDirectoryName(path)!).FullName,
            $".{Hash.Key(path)}.part"
        );
        try
        {
            var response = await code.Fetch(request with { SaveTo = draft, DontCache = true });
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
