using System.Text;
using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Saves pages in a folder for each host, laid out as their URLs are, so that they can be scraped again offline.
/// </summary>
internal sealed class PageSaver(Secrets secrets, CrawlStop stop, Stats stats, CrawlDiagnostics diagnostics)
{
    public void Save(Response response, Settings settings)
    {
        if (settings.SavePagesTo is not { Length: > 0 } folder || WebUrl.Parse(response.Url) is not { } url)
            return;
        var site = Path.Combine(folder, SafeFileName.Of(url.Authority));
        var query =
            response.Request.Body.IsEmpty || response.Redirects.Count > 0
                ? url.Query
                : $"{url.Query}{Hash.Key(Encoding.Latin1.GetString(response.Request.Body.Span))}";
        var path = Path.Combine(site, SavedPagePaths.Of(url.Path, query is null ? null : secrets.Hide(query)));
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            if (!File.Exists(Path.Combine(site, SavedPagePaths.SiteFileName)))
                PrivateFolder.WriteFile(
                    Path.Combine(site, SavedPagePaths.SiteFileName),
                    Encoding.UTF8.GetBytes(url.Origin)
                );

            // A file has no header to name its encoding, so a page that relied on one gets a byte-order mark.
            var declaresEncoding =
                !response.IsMarkup
                || EncodingSniffer.Decode(response.Body.Span, EncodingSniffer.Detect(response.Body.Span, null))
                    == response.Text;
            PrivateFolder.WriteFile(
                path,
                declaresEncoding
                    ? response.Body.ToArray()
                    : [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(response.Text)]
            );
            stats.Increment("saved_page_count");
        }
        catch (Exception error)
            when (error is PathTooLongException
                || (error is IOException && (Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(path))))
            )
        {
            diagnostics.Add(
                "saved_page_error_count",
                "pages not saved",
                $"{response.Url}: {error.Message}",
                Serilog.Events.LogEventLevel.Warning
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw stop.Abort(new UsageException($"Cannot write to {path}: {error.Message}"));
        }
    }
}
