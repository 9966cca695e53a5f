using System.Buffers;
using System.Globalization;
using System.Text;

namespace SpiderHost.Urls;

/// <summary>
/// The URL standard's parser for http(s). System.Uri rewrites and refuses links that browsers follow.
/// </summary>
internal static class UrlParser
{
    private const string Slashes = "/\\";

    private static readonly SearchValues<char> SchemeCharacters = SearchValues.Create(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-."
    );

    // Most URLs have the host of the one before, which then need not be read again.
    [ThreadStatic]
    private static WebUrl? _latest;

    public static WebUrl? Parse(string text, WebUrl? baseUrl, Encoding? queryEncoding)
    {
        var rest = Clean(text);
        var scheme = TakeScheme(ref rest) ?? baseUrl?.Scheme;
        if (scheme is not ("http" or "https") && !(scheme == "file" && baseUrl?.IsFile == true))
            return null;

        // On a saved page, //host/x still means the web.
        if (scheme == "file" && rest is ['/', '/', ..])
            return rest is [_, _, '/', ..]
                ? Parse($"/{rest.TrimStart('/')}", baseUrl, queryEncoding)
                : Parse($"https:{rest}", null, queryEncoding);

        var fragment = TakeAfter('#', ref rest, PercentEncoding.Fragment, null);
        var query = TakeAfter('?', ref rest, PercentEncoding.Query, queryEncoding);
        if (baseUrl?.Scheme != scheme || rest is ['/' or '\\', '/' or '\\', ..])
            return ParseAbsolute(scheme, rest.TrimStart(Slashes), query, fragment);
        if (rest.IsEmpty)
            return baseUrl with { Query = query ?? baseUrl.Query, Fragment = fragment };

        var path = rest[0] is '/' or '\\'
            ? ResolvePath("/", rest[1..])
            : ResolvePath(baseUrl.Path.AsSpan(0, baseUrl.Path.LastIndexOf('/') + 1), rest);
        return baseUrl with { Path = path, Query = query, Fragment = fragment };
    }

    /// <summary>The scheme that a link names, in lower case, or null for a relative link.</summary>
    public static string? SchemeOf(string text)
    {
        var rest = Clean(text);
        return TakeScheme(ref rest);
    }

    private static ReadOnlySpan<char> Clean(string text)
    {
        var start = text.AsSpan().IndexOfAnyExceptInRange('\0', ' ');
        if (start < 0)
            return [];
        var trimmed = text.AsSpan(start..(text.AsSpan().LastIndexOfAnyExceptInRange('\0', ' ') + 1));
        return trimmed.ContainsAny('\t', '\n', '\r')
            ? trimmed.ToString().Replace("\t", "").Replace("\n", "").Replace("\r", "")
            : trimmed;
    }

    private static string? TakeScheme(ref ReadOnlySpan<char> rest)
    {
        var end = rest.IndexOfAnyExcept(SchemeCharacters);
        if (end <= 0 || rest[end] != ':' || !char.IsAsciiLetter(rest[0]))
            return null;
        var scheme = rest[..end] switch
        {
            "http" => "http",
            "https" => "https",
            var other => other.ToString().ToLowerInvariant(),
        };
        rest = rest[(end + 1)..];
        return scheme;
    }

    private static string? TakeAfter(
        char mark,
        ref ReadOnlySpan<char> rest,
        SearchValues<char> safe,
        Encoding? encoding
    )
    {
        var at = rest.IndexOf(mark);
        if (at < 0)
            return null;
        var part = PercentEncoding.Encode(rest[(at + 1)..], safe, encoding);
        rest = rest[..at];
        return part;
    }

    private static WebUrl? ParseAbsolute(string scheme, ReadOnlySpan<char> rest, string? query, string? fragment)
    {
        var slash = rest.IndexOfAny(Slashes);
        var authority = slash < 0 ? rest : rest[..slash];
        var path = slash < 0 ? "/" : ResolvePath("/", rest[(slash + 1)..]);
        if (
            _latest is { UserInfo.Length: 0 } latest
            && latest.Scheme == scheme
            && authority.SequenceEqual(latest.Authority)
        )
            return latest with { Path = path, Query = query, Fragment = fragment };

        var at = authority.LastIndexOf('@');
        var userInfo = at < 0 ? "" : EncodeUserInfo(authority[..at]);
        authority = authority[(at + 1)..];

        int? port = null;
        var colon = authority.LastIndexOf(':');
        if (colon > authority.LastIndexOf(']'))
        {
            var digits = authority[(colon + 1)..];
            if (digits.ContainsAnyExceptInRange('0', '9'))
                return null;
            if (ushort.TryParse(digits, CultureInfo.InvariantCulture, out var number))
                port = number == (scheme == "http" ? 80 : 443) ? null : number;
            else if (!digits.IsEmpty)
                return null;
            authority = authority[..colon];
        }

        return _latest = HostParser.Parse(authority) is { } host
            ? new WebUrl(scheme, userInfo, host, port, path, query, fragment)
            : null;
    }

    private static string EncodeUserInfo(ReadOnlySpan<char> text)
    {
        var colon = text.IndexOf(':');
        var user = PercentEncoding.Encode(colon < 0 ? text : text[..colon], PercentEncoding.UserInfo);
        var password = colon < 0 ? "" : PercentEncoding.Encode(text[(colon + 1)..], PercentEncoding.UserInfo);
        return password.Length == 0 ? user : $"{user}:{password}";
    }

    private static string ResolvePath(ReadOnlySpan<char> folder, ReadOnlySpan<char> relative)
    {
        // Most links have no dot segment, no backslash and nothing to escape.
        var hasDots = relative is ['.', ..] || relative.Contains("/.", StringComparison.Ordinal);
        if (!hasDots && !relative.ContainsAny('%', '\\') && !relative.ContainsAnyExcept(PercentEncoding.Path))
            return string.Concat(folder, relative);

        var path = new StringBuilder(folder.Length + relative.Length).Append(folder);
        foreach (var range in relative.SplitAny(Slashes))
        {
            var segment = relative[range];
            switch (DotCount(segment))
            {
                case 0:
                    path.Append(PercentEncoding.Encode(segment, PercentEncoding.Path));
                    if (range.End.Value < relative.Length)
                        path.Append('/');
                    break;
                case 2 when path.Length > 1:
                    do path.Length--;
                    while (path[^1] != '/');
                    break;
            }
        }
        return path.ToString();
    }

    /// <summary>1 for a "." segment and 2 for "..", however they are escaped; otherwise 0.</summary>
    private static int DotCount(ReadOnlySpan<char> segment) =>
        segment is ['.' or '%', ..] && segment.Length <= 6
            ? segment.ToString().Replace("%2e", ".", StringComparison.OrdinalIgnoreCase) switch
            {
                "." => 1,
                ".." => 2,
                _ => 0,
            }
            : 0;
}
