using System.Net;
using System.Net.Sockets;
using System.Text;
using BitFaster.Caching.Lru;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>One pool of connections for each proxy, and one for none. Cookies live outside them.</summary>
internal sealed class HttpClients(CertificateValidator certificates) : IDisposable
{
    public const int MaxHeaderKilobytes = 128;

    public static readonly HttpRequestOptionsKey<IPAddress[]> CheckedAddresses = new(nameof(CheckedAddresses));

    // Some providers give each request a proxy user of its own. An evicted pool closes as its connections go idle.
    private const int MaxPools = 2000;

    private readonly ConcurrentLru<string, Pool> _pools = new(MaxPools);
    private readonly Lock _lock = new();

    /// <summary>Opens a connection that goes through no proxy.</summary>
    public Func<SocketsHttpConnectionContext, CancellationToken, ValueTask<Stream>> Connect { get; init; } =
        ConnectSocket;

    public HttpMessageInvoker For(string? proxy)
    {
        if (_pools.TryGet(proxy ?? "", out var known))
            return known.Client;
        lock (_lock)
            return _pools
                .GetOrAdd(proxy ?? "", _ => new Pool(Create(proxy is null ? null : Proxy.Parse(proxy))))
                .Client;
    }

    public void Dispose()
    {
        foreach (var (_, pool) in _pools)
            pool.Client.Dispose();
    }

    private static async ValueTask<Stream> ConnectSocket(
        SocketsHttpConnectionContext context,
        CancellationToken cancellation
    )
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            context.InitialRequestMessage.Options.TryGetValue(CheckedAddresses, out var addresses);
            await socket.ConnectAsync(addresses!, context.DnsEndPoint.Port, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    // The cache disposes what it evicts, and an evicted client may still be sending.
    private sealed record Pool(HttpMessageInvoker Client);

    private static ValueTask<Stream> RepairHeaders(
        SocketsHttpPlaintextStreamFilterContext context,
        CancellationToken cancellation
    ) =>
        new(
            context.NegotiatedHttpVersion.Major == 1
                ? new HeaderRepairStream(context.PlaintextStream)
                : context.PlaintextStream
        );

    private static Encoding EncodeHeader(string name, HttpRequestMessage message)
    {
        // This is the only call that tells of .NET trying a request again on another connection.
        (message.Content as RequestContent)?.HasBeenSent = false;
        return name.Equals("Cookie", StringComparison.OrdinalIgnoreCase) ? Encoding.Latin1 : Encoding.UTF8;
    }

    private HttpMessageInvoker Create(Proxy? proxy)
    {
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = proxy is not null,
            Proxy = proxy is null ? null : new WebProxy(proxy.Address) { Credentials = proxy.Credential },
            ConnectCallback = proxy is null ? Connect : null,
            PlaintextStreamFilter = RepairHeaders,
            SslOptions = certificates.Options(),
            MaxResponseHeadersLength = MaxHeaderKilobytes,
            EnableMultipleHttp2Connections = true,
            PooledConnectionLifetime = TimeSpan.FromMinutes(10),
            PooledConnectionIdleTimeout = TimeSpan.FromSeconds(20),
            ActivityHeadersPropagator = null,
            RequestHeaderEncodingSelector = EncodeHeader,
            ResponseHeaderEncodingSelector = (_, _) => Encoding.Latin1,
        };
        return new HttpMessageInvoker(handler);
    }
}
