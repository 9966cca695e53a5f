using System.Globalization;
using SpiderHost.Logins;
using SpiderHost.Text;

namespace SpiderHost.Engine.Downloading.Cookies;

/// <summary>
/// Reads cookies.txt: on each line a domain, whether subdomains count, a path, secure, expiry, a name and a value.
/// </summary>
internal static class CookieFile
{
    private const string HttpOnlyMark = "#HttpOnly_";

    public static List<StoredCookie> Read(string path)
    {
        if (!File.Exists(path))
            throw new UsageException($"The cookie file {path} does not exist.");
        var cookies = new List<StoredCookie>();
        foreach (var (index, line) in TextFile.Read(path).ReplaceLineEndings("\n").Split('\n').Index())
        {
            var isHttpOnly = line.StartsWith(HttpOnlyMark, StringComparison.Ordinal);
            var text = isHttpOnly ? line[HttpOnlyMark.Length..] : line;
            if (text.Trim() is [] or ['#', ..])
                continue;
            var cookie = Parse(text, isHttpOnly)
                ?? throw new UsageException(
                    $"{path}, line {index + 1}, is not a cookie. Export the cookies in the Netscape format, "
                        + "which has seven columns between tabs."
                );
            cookies.Add(cookie);
        }

        return cookies;
    }

    // Pasting turns tabs into spaces.
    private static StoredCookie? Parse(string line, bool isHttpOnly)
    {
        var columns = line.Contains('\t')
            ? line.Split('\t', 7)
            : line.Split(' ', 7, StringSplitOptions.RemoveEmptyEntries);
        if (
            columns is not [var domain, var subdomains, var path, var secure, var expiry, var name, .. var value]
            || !double.TryParse(expiry.Length == 0 ? "0" : expiry, CultureInfo.InvariantCulture, out var seconds)
        )
        {
            return null;
        }
        return new StoredCookie(
            Charsets.AsLatin1(name),
            Charsets.AsLatin1(value.FirstOrDefault("").Trim()),
            domain.Trim().TrimStart('.').ToLowerInvariant(),
            path is ['/', ..] ? path : "/"
        )
        {
            IncludesSubdomains = subdomains.Equals("TRUE", StringComparison.OrdinalIgnoreCase),
            IsSecure = secure.Equals("TRUE", StringComparison.OrdinalIgnoreCase),
            IsHttpOnly = isHttpOnly,
            Expires = seconds is > 0 and < 1e11 ? DateTimeOffset.FromUnixTimeSeconds((long)seconds) : null,
        };
    }
}
