using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.Runtime;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>Turns a start URL that is a file, a folder or a glob into a request for each page there.</summary>
internal sealed class LocalPages(FileAccessPolicy? fileAccess, CurrentSettings current)
{
    private static readonly string[] PageExtensions = [".html", ".htm", ".xhtml", ".xml", ".json"];

    public IEnumerable<Request> Expand(Request request)
    {
        // A scheme of one letter is a Windows drive.
        var scheme = UrlParser.SchemeOf(request.Url);
        var isPath = scheme is null or "file" or { Length: 1 } && request.Url.Length > 0;
        if (!isPath || (request.Source.IsListed && !current.Settings.AllowListedFiles))
            return [request];

        var path = Path.GetFullPath(scheme == "file" ? FileUrl.ToPath(request.Url) : request.Url);
        fileAccess?.CheckReadable(path);
        var (folder, files) = FindPages(path);
        return files
            .Select(file => ForFile(request, file, folder))
            .DefaultIfEmpty(request with { Url = scheme == "file" ? path : request.Url });
    }

    private static Request ForFile(Request request, string file, string folder) =>
        request with
        {
            Url = FileUrl.Of(file),
            Source = request.Source with { LocalRoot = SiteFolderOf(file) ?? folder },
        };

    private static (string Folder, IEnumerable<string> Files) FindPages(string path) =>
        Directory.Exists(path) ? (path, FileGlob.FilesUnder(path).Where(HasPageExtension)) : FileGlob.Find(path);

    private static bool HasPageExtension(string file) =>
        PageExtensions.Contains(Path.GetExtension(file), StringComparer.OrdinalIgnoreCase);

    // Within pages that SavePagesTo wrote, links may lead anywhere in their host's folder.
    private static string? SiteFolderOf(string path)
    {
        var folder = Path.GetDirectoryName(path);
        while (folder is not null && !File.Exists(Path.Combine(folder, SavedPagePaths.SiteFileName)))
            folder = Path.GetDirectoryName(folder);
        return folder;
    }
}
