using System.Net;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>
/// A proxy as people write one: host:port, perhaps with a scheme, and with user:password@ escaped or not.
/// </summary>
internal sealed record Proxy(Uri Address, NetworkCredential? Credential)
{
    public static Proxy Parse(string text)
    {
        var (scheme, rest) = text.Trim().Split("://", 2) is [var named, var after]
            ? (named.ToLowerInvariant(), after)
            : ("http", text.Trim());
        var at = rest.LastIndexOf('@');
        var user = at < 0 ? null : rest[..at].Split(':', 2).Select(Uri.UnescapeDataString).ToList();
        var isKnownScheme = scheme is "http" or "https" or "socks4" or "socks4a" or "socks5" or "socks5h";
        var url = $"{scheme.TrimEnd('h')}://{rest[(at + 1)..]}";
        if (!isKnownScheme || !Uri.TryCreate(url, UriKind.Absolute, out var address) || address.Host.Length == 0)
            throw new FormatException(
                "a proxy is not like http://host:port or socks5://host:port, "
                    + "with user:password@ before the host if it needs one (in a list, "
                    + "write a comma in a password as %2C)"
            );
        return new Proxy(
            address,
            user is null ? null : new NetworkCredential(user[0], user.ElementAtOrDefault(1) ?? "")
        );
    }

    public static string WithoutCredential(string text) => text[(text.LastIndexOf('@') + 1)..];
}
