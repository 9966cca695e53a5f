using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using BitFaster.Caching.Lru;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>One pool of connections for each proxy, and one for none. Cookies live outside them.</summary>
internal sealed class HttpClients(CurrentSettings current) : IDisposable
{
    public const int MaxHeaderKilobytes = 128;

    public static readonly HttpRequestOptionsKey<IPAddress[]> CheckedAddresses = new(nameof(CheckedAddresses));

    // Some providers give each request a proxy user of its own. An evicted pool closes as its connections go idle.
    private const int MaxPools = 2000;

    private readonly ConcurrentLru<string, Pool> _pools = new(MaxPools);
    private readonly Lock _lock = new();
    private X509Certificate2Collection? _authorities;

    /// <summary>Reads CaCertificateFile, so that a bad one is reported before the first request.</summary>
    public void LoadAuthorities()
    {
        if (current.Settings.CaCertificateFile is { Length: > 0 } path)
            _authorities = ReadAuthorities(path);
    }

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

    private static X509Certificate2Collection ReadAuthorities(string path)
    {
        try
        {
            var authorities = new X509Certificate2Collection();
            authorities.ImportFromPemFile(path);
            return authorities.Count > 0 ? authorities : [X509CertificateLoader.LoadCertificateFromFile(path)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new UsageException(
                $"CaCertificateFile {path} cannot be read as PEM or DER certificates: {error.Message}"
            );
        }
    }

    private static async ValueTask<Stream> Connect(SocketsHttpConnectionContext context, CancellationToken cancellation)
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

    private HttpMessageInvoker Create(Proxy? proxy)
    {
        var usesSystemTrust = current.Settings.VerifyCertificates && _authorities is null;
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = proxy is not null,
            Proxy = proxy is null ? null : new WebProxy(proxy.Address) { Credentials = proxy.Credential },
            ConnectCallback = proxy is null ? Connect : null,
            PlaintextStreamFilter = RepairHeaders,
            SslOptions = { RemoteCertificateValidationCallback = usesSystemTrust ? null : IsTrusted },
            MaxResponseHeadersLength = MaxHeaderKilobytes,
            EnableMultipleHttp2Connections = true,
            PooledConnectionLifetime = TimeSpan.FromMinutes(10),
            PooledConnectionIdleTimeout = TimeSpan.FromSeconds(20),
            ActivityHeadersPropagator = null,
            RequestHeaderEncodingSelector = (name, _) =>
                name.Equals("Cookie", StringComparison.OrdinalIgnoreCase) ? Encoding.Latin1 : Encoding.UTF8,
            ResponseHeaderEncodingSelector = (_, _) => Encoding.Latin1,
        };
        return new HttpMessageInvoker(handler);
    }

    // The user's own authorities count beside the system's. The name must match either way.
    private bool IsTrusted(object sender, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        if (!current.Settings.VerifyCertificates || errors == SslPolicyErrors.None)
            return true;
        if (
            errors != SslPolicyErrors.RemoteCertificateChainErrors
            || chain is null
            || certificate is not X509Certificate2 leaf
        )
            return false;
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(_authorities!);
        return chain.Build(leaf);
    }
}
