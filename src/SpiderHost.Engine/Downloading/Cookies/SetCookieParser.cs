using System.Globalization;
using System.Net;
using System.Numerics;
using SpiderHost.Logins;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Cookies;

/// <summary>Reads a Set-Cookie line by RFC 6265. Null means that a browser would ignore it.</summary>
internal static class SetCookieParser
{
    private static readonly string[] SecondLevels = "ac co com edu go gob gov ne net or org".Split(' ');

    public const int MaxLength = 8192;

    private const int MaxLifetimeSeconds = 400 * 86_400;

    public static StoredCookie? Parse(string line, WebUrl from, DateTimeOffset now)
    {
        var parts = line.Split(';');
        var (name, value) = Split(parts[0]);
        if (
            name.Length == 0
            || value is null
            || parts[0].Length > MaxLength
            || parts[0].Any(each => each is (< ' ' and not '\t') or '\x7f')
        )
            return null;

        var folder = from.Path[..Math.Max(1, from.Path.LastIndexOf('/'))];
        var cookie = new StoredCookie(name, value, from.Host, folder);
        DateTimeOffset? byAge = null;
        foreach (var (attribute, text) in parts.Skip(1).Select(Split))
        {
            switch (attribute.ToLowerInvariant())
            {
                case "expires":
                    cookie = cookie with { Expires = CookieDate.Parse(text ?? "") ?? cookie.Expires };
                    break;
                case "max-age"
                    when text is [not '+', ..]
                        && BigInteger.TryParse(
                            text,
                            NumberStyles.AllowLeadingSign,
                            CultureInfo.InvariantCulture,
                            out var age
                        ):
                    byAge = now.AddSeconds((int)BigInteger.Clamp(age, 0, MaxLifetimeSeconds));
                    break;
                case "domain" when !string.IsNullOrEmpty(text):
                    cookie = cookie with
                    {
                        Domain = (text[0] == '.' ? text[1..] : text).ToLowerInvariant(),
                        IncludesSubdomains = true,
                    };
                    break;
                case "path":
                    cookie = cookie with { Path = text is ['/', ..] ? text : folder };
                    break;
                case "httponly":
                    cookie = cookie with { IsHttpOnly = true };
                    break;
                case "secure":
                    cookie = cookie with { IsSecure = true };
                    break;
            }
        }

        cookie = cookie with { Expires = byAge ?? cookie.Expires };
        if (IsPublicSuffix(cookie.Domain) || IPAddress.TryParse(from.Host, out _))
            return cookie.Domain == from.Host ? cookie with { IncludesSubdomains = false } : null;
        return from.IsWithin(cookie.Domain) ? cookie : null;
    }

    // Without a public-suffix list, this knows top-level domains and the usual second levels under a country's.
    private static bool IsPublicSuffix(string domain) =>
        domain.TrimEnd('.').Split('.') switch
        {
            [_] => true,
            [var second, { Length: 2 }] => SecondLevels.Contains(second),
            _ => false,
        };

    private static (string Name, string? Value) Split(string part) =>
        part.Split('=', 2) is var halves && halves.Length == 2
            ? (halves[0].Trim(' ', '\t'), halves[1].Trim(' ', '\t'))
            : (part.Trim(' ', '\t'), null);
}
