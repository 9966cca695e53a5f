using System.Net;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>A proxy as people write one: host:port, perhaps with a scheme, a user and a password.</summary>
internal sealed record Proxy(Uri Address, NetworkCredential? Credential)
{
    public static Proxy Parse(string text)
    {
        var (written, user, password) = ProxyText.Split(text);
        var (scheme, host) = written.Split("://", 2) is [var named, var after]
            ? (named.ToLowerInvariant(), after)
            : ("http", written);
        var isKnownScheme = scheme is "http" or "https" or "socks4" or "socks4a" or "socks5" or "socks5h";
        var url = $"{scheme.TrimEnd('h')}://{host}";
        if (!isKnownScheme || !Uri.TryCreate(url, UriKind.Absolute, out var address) || address.Host.Length == 0)
            throw new FormatException(
                "a proxy is not like http://host:port, socks5://user:password@host:port or host:port:user:password "
                    + "(in a list, write a comma in a password as %2C)"
            );
        return new Proxy(address, user is null ? null : new NetworkCredential(user, password));
    }

    public static string WithoutCredential(string text) => ProxyText.Shown(text);
}
