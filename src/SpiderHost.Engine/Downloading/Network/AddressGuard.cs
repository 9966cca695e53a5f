using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using SpiderHost.Engine.Crawling;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>
/// Keeps a crawl that started on the public internet away from this machine and its network. It looks the host up, and
/// the connection is made to the addresses that it checked, so a second lookup cannot give others.
/// </summary>
internal sealed class AddressGuard(CrawlServices crawl) : IDownloadMiddleware
{
    private const int MaxNames = 50_000;

    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(1);

    private static readonly IPNetwork[] PrivateNetworks =
    [
        .. (
            "0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.168.0.0/16 "
            + "198.18.0.0/15 224.0.0.0/3 "
            + "::/96 64:ff9b:1::/48 fc00::/7 fe80::/9 ff00::/8"
        )
            .Split(' ')
            .Select(network => IPNetwork.Parse(network)),
    ];

    private readonly ConcurrentDictionary<string, (IPAddress[] Addresses, DateTimeOffset Until)> _names = new();

    public static bool IsPrivate(IPAddress address) =>
        address.GetAddressBytes() switch
        {
            // These IPv6 addresses stand for the IPv4 address within them.
            [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF, _, _, _, _]
            or [0, 0x64, 0xFF, 0x9B, 0, 0, 0, 0, 0, 0, 0, 0, _, _, _, _] => IsPrivate(
                new IPAddress(address.GetAddressBytes().AsSpan(12))
            ),
            [0x20, 0x02, var a, var b, var c, var d, ..] => IsPrivate(new IPAddress([a, b, c, d])),
            _ => Array.Exists(PrivateNetworks, network => network.Contains(address)),
        };

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        // A proxy looks names up itself, so behind one only what the URL shows can be checked.
        var host = request.Address.Host;
        var addresses =
            IPAddress.TryParse(host, out var literal) ? [literal]
            : host.TrimEnd('.') is var name
            && (name == "localhost" || name.EndsWith(".localhost", StringComparison.Ordinal))
                ? [IPAddress.Loopback, IPAddress.IPv6Loopback]
            : request.Proxy is null ? await LookUp(request, cancellation)
            : [];
        var isPrivate = Array.Exists(addresses, IsPrivate);
        if (isPrivate && request.Source.IsFromPublic && !crawl.Settings.AllowPrivateAddresses)
            throw new FetchException(
                new Failure(
                    FailureKind.Refused,
                    "a public page may not lead to a private address (AllowPrivateAddresses)",
                    request
                )
            );

        var response = await next(request with { Addresses = addresses });
        response.IsFromPublic =
            request.Source.IsFromPublic || (!isPrivate && request is { Depth: 0, DownloadState.HasLeftOrigin: false });
        return response;
    }

    private async ValueTask<IPAddress[]> LookUp(Request request, CancellationToken cancellation)
    {
        var (host, now) = (request.Address.Host, crawl.Clock.GetUtcNow());
        if (_names.TryGetValue(host, out var known) && known.Until > now)
            return known.Addresses;
        try
        {
            var addresses = await crawl
                .Plan.Resolve(host, cancellation)
                .WaitAsync(TimeSpan.FromSeconds(crawl.Settings.DownloadTimeout), crawl.Clock, cancellation);
            if (_names.Count >= MaxNames)
                _names.Clear();
            return addresses.Length == 0
                ? throw new SocketException((int)SocketError.HostNotFound)
                : (_names[host] = (addresses, now + Lifetime)).Addresses;
        }
        catch (Exception error) when (error is SocketException or TimeoutException or ArgumentException)
        {
            throw HttpDownloader.Counted(
                crawl.Stats,
                new Failure(FailureKind.Dns, $"the host {host} was not found", request) { Exception = error }
            );
        }
    }
}
