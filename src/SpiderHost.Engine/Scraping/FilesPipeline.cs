using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scraping.Files;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Downloads the files that an item's marked fields name, and puts each one's path, size and checksum in its URL's
/// place.
/// </summary>
internal sealed class FilesPipeline(FileSaver saver, FailureRecorder failures, CrawlStop stop, Stats stats)
{
    public async Task Process(Item item, Page page)
    {
        foreach (var file in page.Code.Files)
        {
            var path = file.Field.Split('.');
            foreach (var owner in item.ContainsKey(file.Field) ? [item] : Owners(item, path[..^1]))
            {
                var name = owner == item ? file.Field : path[^1];
                Task<object?> SaveLink(object? link, int index) =>
                    Save(link, page, (url, fileName) =>
                        DownloadName.Of(
                            file.Name ?? DownloadName.DefaultTemplate,
                            url,
                            fileName,
                            index + 1,
                            owner,
                            item
                        )
                    );
                if (owner[name] is List<object?> links)
                    owner[name] = (await Task.WhenAll(links.Select(SaveLink))).ToList();
                else if (owner[name] is { } link)
                    owner[name] = await SaveLink(link, 0);
            }
        }
    }

    /// <summary>A value that is no URL stays as it is.</summary>
    private Task<object?> Save(object? link, Page page, Func<WebUrl, string, string> nameOf)
    {
        if (link is not string text || (page.Response?.Resolve(text) ?? WebUrl.Parse(text)) is not { } url)
            return Task.FromResult(link);
        return Get(
            url,
            fileName => nameOf(url, fileName),
            page,
            page.Response?.Follow(text) ?? page.Request with { Url = text }
        );
    }

    /// <summary>The objects that a path such as offers.images leads to, within lists too.</summary>
    private static IEnumerable<Item> Owners(object? value, string[] path) =>
        value switch
        {
            List<object?> list => list.SelectMany(entry => Owners(entry, path)),
            Item item => path is [var first, .. var rest] ? Owners(item[first], rest) : [item],
            _ => [],
        };

    private async Task<object?> Get(WebUrl url, Func<string, string> nameFor, Page page, Request like)
    {
        page.FileCount++;
        var result = new Item
        {
            ["url"] = url.ToString(),
            ["path"] = null,
            ["size"] = null,
            ["checksum"] = null,
            ["name"] = null,
            ["type"] = null,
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
            var (file, length, checksum) = await saver.Save(request, nameFor, page.Code);
            result["path"] = file.Path.Replace('\\', '/');
            result["size"] = (decimal)length;
            result["checksum"] = checksum;
            (result["name"], result["type"]) = (file.Name, file.Type);
        }
        catch (Exception error) when (error is FetchException or DropException)
        {
            result["error"] = (error as FetchException)?.Failure.Message ?? error.Message;
            stats.Increment("file_status_count/failed");
            if (error is FetchException { Failure: var failure })
            {
                var stored = failures.Record(
                    failure with
                    {
                        Message = $"{failure.Message} for a file",
                    },
                    isHandled: false
                );
                lock (page)
                    page.FileFailures.Add(stored);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw stop.Abort(FileStores.CannotWrite(page.Code.Settings.FilesStore, error));
        }
        return result;
    }
}
