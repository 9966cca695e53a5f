using System.Text;
using SpiderHost.Engine.Crawling;
using SpiderHost.Hosting;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Saves pages in a folder for each host, laid out as their URLs are, so that they can be scraped again offline.
/// </summary>
internal static class PageSaver
{
    /// <summary>Marks a host's folder, and holds the origin that its pages came from.</summary>
    public const string SiteFileName = ".spiderhost-site";

    /// <summary>
    /// A page's place within its host's folder. Only a page's name ends in an extension, so none is taken for a folder.
    /// </summary>
    public static string PathOf(string path, string? query)
    {
        var parts = path.Split('/')[1..].Select(Uri.UnescapeDataString).ToList();
        var name = (parts[^1].Length == 0 ? "index" : parts[^1]) + (string.IsNullOrEmpty(query) ? "" : $"@{query}");
        var isNamedAsPage =
            string.IsNullOrEmpty(query)
            && SafeFileName.ExtensionOf(name) is ".html" or ".htm" or ".xhtml" or ".xml" or ".json";
        var safe = SafeFileName.Of(name);
        var file = (safe == name ? name : $"{Hash.Key(name)[..6]}-{safe}") + (isNamedAsPage ? "" : ".html");
        return Path.Combine([
            .. parts[..^1]
                .Select(folder =>
                    SafeFileName.Of(folder.EndsWith(".html", StringComparison.Ordinal) ? $"{folder}_" : folder)
                ),
            file,
        ]);
    }

    public static void Save(Response response, string folder, CrawlServices crawl)
    {
        if (WebUrl.Parse(response.Url) is not { } url)
            return;
        var site = Path.Combine(folder, SafeFileName.Of(url.Authority));
        var query =
            response.Request.Body.IsEmpty || response.Redirects.Count > 0
                ? url.Query
                : $"{url.Query}{Hash.Key(Encoding.Latin1.GetString(response.Request.Body.Span))}";
        var path = Path.Combine(site, PathOf(url.Path, query is null ? null : crawl.Secrets.Hide(query)));
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            if (!File.Exists(Path.Combine(site, SiteFileName)))
                PrivateFolder.WriteFile(Path.Combine(site, SiteFileName), Encoding.UTF8.GetBytes(url.Origin));

            // A file has no header to name its encoding, so a page that relied on one gets a byte-order mark.
            var standsAlone =
                !response.IsMarkup
                || EncodingSniffer.Decode(response.Body.Span, EncodingSniffer.Detect(response.Body.Span, null))
                    == response.Text;
            PrivateFolder.WriteFile(
                path,
                standsAlone
                    ? response.Body.ToArray()
                    : [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(response.Text)]
            );
            crawl.Stats.Increment("saved_page_count");
        }
        catch (Exception error)
            when (error is PathTooLongException
                || (error is IOException && (Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(path))))
            )
        {
            crawl.Diagnostics.Add(
                "saved_page_error_count",
                "pages not saved",
                $"{response.Url}: {error.Message}",
                Serilog.Events.LogEventLevel.Warning
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw crawl.Stop.Abort(new UsageException($"Cannot write to {path}: {error.Message}"));
        }
    }
}
