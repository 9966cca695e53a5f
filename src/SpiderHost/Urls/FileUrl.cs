namespace SpiderHost.Urls;

/// <summary>Local paths as file: URLs, and back.</summary>
internal static class FileUrl
{
    public static string Of(string path)
    {
        var relative = path.Replace('\\', '/').TrimStart('/').Replace("%", "%25");
        return $"file:///{PercentEncoding.Encode(relative, PercentEncoding.Path)}";
    }

    /// <summary>True for the folder itself and all under it.</summary>
    public static bool IsWithin(string path, string folder) =>
        (Path.GetFullPath(path) + Path.DirectorySeparatorChar).StartsWith(
            Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar,
            StringComparison.Ordinal
        );

    public static string ToPath(string url)
    {
        var path = Uri.UnescapeDataString(url[(url.IndexOf(':') + 1)..].Replace("//localhost/", "/").TrimStart('/'));
        return OperatingSystem.IsWindows() ? path : $"/{path}";
    }

    /// <summary>
    /// Null unless the text is a file: URL. The parser gives one only when its base is one, so no web page can.
    /// </summary>
    public static WebUrl? Parse(string text) =>
        UrlParser.SchemeOf(text) == "file"
            ? WebUrl.Parse(text, new WebUrl("file", "", "", null, "/", null, null))
            : null;
}
