using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scraping.Files;

/// <summary>A file on disk, with the name and the media type that its server gave it.</summary>
internal sealed partial record ServedFile(string Path, string? Name = null, string? Type = null)
{
    private static readonly Dictionary<string, string> Extensions = new()
    {
        ["application/pdf"] = ".pdf",
        ["application/zip"] = ".zip",
        ["application/x-zip-compressed"] = ".zip",
        ["application/gzip"] = ".gz",
        ["application/json"] = ".json",
        ["application/xml"] = ".xml",
        ["application/rtf"] = ".rtf",
        ["application/epub+zip"] = ".epub",
        ["application/msword"] = ".doc",
        ["application/vnd.ms-excel"] = ".xls",
        ["application/vnd.ms-powerpoint"] = ".ppt",
        ["application/vnd.openxmlformats-officedocument.wordprocessingml.document"] = ".docx",
        ["application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"] = ".xlsx",
        ["application/vnd.openxmlformats-officedocument.presentationml.presentation"] = ".pptx",
        ["application/vnd.oasis.opendocument.text"] = ".odt",
        ["application/vnd.oasis.opendocument.spreadsheet"] = ".ods",
        ["audio/mpeg"] = ".mp3",
        ["image/avif"] = ".avif",
        ["image/gif"] = ".gif",
        ["image/jpeg"] = ".jpg",
        ["image/png"] = ".png",
        ["image/svg+xml"] = ".svg",
        ["image/tiff"] = ".tif",
        ["image/webp"] = ".webp",
        ["text/calendar"] = ".ics",
        ["text/csv"] = ".csv",
        ["text/html"] = ".html",
        ["text/plain"] = ".txt",
        ["text/xml"] = ".xml",
        ["video/mp4"] = ".mp4",
        ["video/webm"] = ".webm",
    };

    /// <summary>The URL that the file came from after redirects. Null unless it has just been downloaded.</summary>
    public WebUrl? FinalUrl { get; private init; }

    /// <summary>What the server gave to ask with, whether the file has changed.</summary>
    public string? ETag { get; init; }

    public string? LastModified { get; init; }

    public static ServedFile Of(string path, Response response)
    {
        var type = response.Headers["Content-Type"]?.Split(';')[0].Trim().ToLowerInvariant();
        return new(path, NameIn(response.Headers["Content-Disposition"] ?? ""), type is "" ? null : type)
        {
            FinalUrl = WebUrl.Parse(response.Url),
            ETag = response.Headers["ETag"],
            LastModified = response.Headers["Last-Modified"],
        };
    }

    /// <summary>What to call the file: the URL's last part, unless that names a script or has no extension.</summary>
    public string BestName(WebUrl url)
    {
        var own = DownloadName.LastPartOf(url);
        if (HasFileExtension(own))
            return own;
        var redirected = DownloadName.LastPartOf(FinalUrl ?? url);
        var name = Name ?? (HasFileExtension(redirected) ? redirected : own);
        if (Extensions.GetValueOrDefault(Type ?? "") is not { } extension)
            return name;

        // A server must not pass a program off as a document.
        if (Program().IsMatch(name))
            return name + extension;
        return HasFileExtension(name) ? name : Script().Replace(name, "") + extension;
    }

    private static bool HasFileExtension(string name) =>
        SafeFileName.ExtensionOf(name).Any(char.IsLetter) && !Script().IsMatch(name);

    private static string? NameIn(string disposition)
    {
        var name = "";
        if (EncodedName().Match(disposition) is { Success: true } encoded)
            name = System.Web.HttpUtility.UrlDecode(
                encoded.Groups[2].Value.Replace("+", "%2B"),
                Charsets.Find(encoded.Groups[1].Value) ?? Encoding.UTF8
            );
        else if (PlainName().Match(disposition) is { Success: true } plain)
            name = Uri.UnescapeDataString(AsUtf8(plain.Groups["name"].Value.Replace("\\\"", "\"")));

        // Only the last part of a path counts.
        return name.Split('/', '\\')[^1].Trim() is { Length: > 0 } last && last.Any(char.IsLetterOrDigit) ? last : null;
    }

    // Many servers send a name's UTF-8 bytes as they are.
    private static string AsUtf8(string text) =>
        text.All(character => character <= '\u00ff')
        && Encoding.Latin1.GetBytes(text) is var bytes
        && Utf8.IsValid(bytes)
            ? Encoding.UTF8.GetString(bytes)
            : text;

    [GeneratedRegex("""\bfilename\*\s*=\s*"?([\w-]*)'[\w-]*'([^;"]+)""", RegexOptions.IgnoreCase)]
    private static partial Regex EncodedName();

    [GeneratedRegex("""\bfilename\s*=\s*(?:"(?<name>(?:\\"|[^"])*)"|(?<name>[^;]*))""", RegexOptions.IgnoreCase)]
    private static partial Regex PlainName();

    [GeneratedRegex(@"\.(?:php\d?|aspx?|as[hm]x|axd|jspx?|jsf|cgi|pl|cfm|do|action)$", RegexOptions.IgnoreCase)]
    private static partial Regex Script();

    [GeneratedRegex(@"\.(?:exe|com|scr|msi|bat|cmd|ps1|vbs|hta|lnk|jar|desktop)$", RegexOptions.IgnoreCase)]
    private static partial Regex Program();
}
