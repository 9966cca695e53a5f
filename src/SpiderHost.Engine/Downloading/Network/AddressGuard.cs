using System.Net;
using System.Net.Sockets;
using BitFaster.Caching.Lru;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Downloading.Network;

internal delegate Task<IPAddress[]> HostResolver(string host, CancellationToken cancellation);

/// <summary>
/// Keeps a crawl that started on the public internet away from this machine and its network. It looks the host up, and
/// the connection is made to the addresses that it checked, so a second lookup cannot give others.
/// </summary>
internal sealed class AddressGuard(HostResolver resolve, CurrentSettings current, Stats stats, TimeProvider clock)
    : IDownloadMiddleware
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

    private readonly ConcurrentLru<string, DnsEntry> _names = new(MaxNames);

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
        var (addresses, isPrivate, _) = await AddressesOf(request, cancellation);

        if (isPrivate && request.Source.IsFromPublic && !current.Settings.AllowPrivateAddresses)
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

    private sealed record DnsEntry(IPAddress[] Addresses, bool HasPrivate, DateTimeOffset Expires)
    {
        public static DnsEntry Of(IPAddress[] addresses, DateTimeOffset expires) =>
            new(addresses, Array.Exists(addresses, IsPrivate), expires);
    }

    private ValueTask<DnsEntry> AddressesOf(Request request, CancellationToken cancellation)
    {
        var host = request.Address.Host;

        // A proxy looks names up itself, so behind one only what the URL shows can be checked.
        if (request.Proxy is not null)
            return new(DnsEntry.Of(AddressesIn(host), default));
        return _names.TryGet(host, out var known) && known.Expires > clock.GetUtcNow()
            ? new(known)
            : new(LookUp(request, cancellation));
    }

    /// <summary>The addresses that a host stands for with no lookup.</summary>
    private static IPAddress[] AddressesIn(string host)
    {
        if (IPAddress.TryParse(host, out var literal))
            return [literal];
        var name = host.TrimEnd('.');
        return name == "localhost" || name.EndsWith(".localhost", StringComparison.Ordinal)
            ? [IPAddress.Loopback, IPAddress.IPv6Loopback]
            : [];
    }

    private async Task<DnsEntry> LookUp(Request request, CancellationToken cancellation)
    {
        var (host, now) = (request.Address.Host, clock.GetUtcNow());
        try
        {
            var addresses = AddressesIn(host) is [_, ..] plain
                ? plain
                : await resolve(host, cancellation)
                    .WaitAsync(TimeSpan.FromSeconds(current.Settings.DownloadTimeout), clock, cancellation);
            if (addresses.Length == 0)
                throw new SocketException((int)SocketError.HostNotFound);
            var entry = DnsEntry.Of(addresses, now + Lifetime);
            _names.AddOrUpdate(host, entry);
            return entry;
        }
        catch (Exception error) when (error is SocketException or TimeoutException or ArgumentException)
        {
            throw HttpDownloader.CountFailure(
                stats,
                new Failure(FailureKind.Dns, $"the host {host} was not found", request) { Exception = error }
            );
        }
    }
}
