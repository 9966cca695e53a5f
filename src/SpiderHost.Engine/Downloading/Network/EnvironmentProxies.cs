using System.Net;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>The proxies that http_proxy, https_proxy, all_proxy and no_proxy ask for.</summary>
internal sealed class EnvironmentProxies(Func<string, string?> environment)
{
    private readonly string? _http = Read(environment, "http_proxy") ?? Read(environment, "all_proxy");
    private readonly string? _https = Read(environment, "https_proxy") ?? Read(environment, "all_proxy");
    private readonly string[] _exempt = (Read(environment, "no_proxy") ?? "")
        .ToLowerInvariant()
        .Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);

    public string? For(WebUrl url)
    {
        var proxy = url.Scheme == "https" ? _https : _http;
        return proxy is null || _exempt.Any(entry => Covers(entry, url)) ? null : proxy;
    }

    private static string? Read(Func<string, string?> environment, string name) =>
        new[] { environment(name), environment(name.ToUpperInvariant()) }.FirstOrDefault(value =>
            value is { Length: > 0 }
        );

    private static bool Covers(string entry, WebUrl url)
    {
        if (entry == "*" || url.IsWithin(entry.TrimStart('*', '.')))
            return true;
        return IPNetwork.TryParse(entry, out var network)
            && IPAddress.TryParse(url.Host, out var address)
            && network.Contains(address);
    }
}
