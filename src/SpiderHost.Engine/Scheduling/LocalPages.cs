using System.Text.RegularExpressions;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Scraping;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scheduling;

/// <summary>Turns a start URL that is a file, a folder or a glob into a request for each page there.</summary>
internal static class LocalPages
{
    private static readonly string[] PageExtensions = [".html", ".htm", ".xhtml", ".xml", ".json"];

    public static IEnumerable<Request> Expand(Request request, CrawlServices crawl)
    {
        var scheme = UrlParser.SchemeOf(request.Url);
        if (
            scheme is not (null or "file" or { Length: 1 })
            || request.Url.Length == 0
            || (request.Source.IsListed && !crawl.Settings.AllowListedFiles)
        )
            return [request];

        var path = Path.GetFullPath(scheme == "file" ? FileUrl.ToPath(request.Url) : request.Url);
        crawl.Plan.FileAccessPolicy?.CheckReadable(path);
        var (folder, files) =
            File.Exists(path) ? (Path.GetDirectoryName(path)!, [path])
            : Directory.Exists(path)
                ? (
                    path,
                    FilesUnder(path)
                        .Where(file =>
                            PageExtensions.Contains(Path.GetExtension(file), StringComparer.OrdinalIgnoreCase)
                        )
                )
            : Glob(path);
        return files
            .Select(file =>
                request with
                {
                    Url = FileUrl.Of(file),
                    Source = request.Source with { LocalRoot = SiteFolderOf(file) ?? folder },
                }
            )
            .DefaultIfEmpty(request with { Url = scheme == "file" ? path : request.Url });
    }

    private static IEnumerable<string> FilesUnder(string folder) =>
        !Directory.Exists(folder)
            ? []
            : Directory
                .EnumerateFiles(
                    folder,
                    "*",
                    new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 64 }
                )
                .Order(StringComparer.Ordinal);

    private static (string Folder, IEnumerable<string> Files) Glob(string pattern)
    {
        if (pattern.IndexOfAny(['*', '?']) is not (>= 0 and var first))
            return (pattern, []);
        var folder = Path.GetDirectoryName(pattern[..first] + "x")!;
        var matcher = new Regex(
            $"^{Regex.Escape(pattern.Replace('\\', '/')).Replace(@"\*\*/", "(.*/)?").Replace(@"\*\*", ".*").Replace(@"\*", "[^/]*").Replace(@"\?", "[^/]")}$"
        );
        return (folder, FilesUnder(folder).Where(file => matcher.IsMatch(file.Replace('\\', '/'))));
    }

    // Within pages that SavePagesTo wrote, links may lead anywhere in their host's folder.
    private static string? SiteFolderOf(string path) =>
        Path.GetDirectoryName(path) is not { } folder ? null
        : File.Exists(Path.Combine(folder, PageSaver.SiteFileName)) ? folder
        : SiteFolderOf(folder);
}
