using SpiderHost.Hosting;
using SpiderHost.Text;

namespace SpiderHost.Engine.Downloading;

/// <summary>Where a saved page lies: in a folder for its host, laid out as its URL is.</summary>
internal static class SavedPagePaths
{
    /// <summary>Marks a host's folder, and holds the origin that its pages came from.</summary>
    public const string SiteFileName = ".spiderhost-site";

    /// <summary>
    /// A page's path within its host's folder. Only pages end in an extension, so none clashes with a folder.
    /// </summary>
    public static string Of(string path, string? query)
    {
        var parts = path.Split('/')[1..].Select(Uri.UnescapeDataString).ToList();
        var hasQuery = !string.IsNullOrEmpty(query);
        var name = (parts[^1].Length == 0 ? "index" : parts[^1]) + (hasQuery ? $"@{query}" : "");
        var hasExtension =
            !hasQuery && SafeFileName.ExtensionOf(name) is ".html" or ".htm" or ".xhtml" or ".xml" or ".json";
        var safe = SafeFileName.Of(name);
        var file = (safe == name ? name : $"{Hash.Key(name)[..6]}-{safe}") + (hasExtension ? "" : ".html");
        return Path.Combine([.. parts[..^1].Select(FolderName), file]);
    }

    private static string FolderName(string part) =>
        SafeFileName.Of(part.EndsWith(".html", StringComparison.Ordinal) ? $"{part}_" : part);
}
