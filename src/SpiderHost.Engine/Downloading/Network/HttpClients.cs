using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>One pool of connections for each proxy, and one for none. Cookies live outside them.</summary>
internal sealed class HttpClients(Settings settings) : IDisposable
{
    public const int MaxHeaderKilobytes = 128;

    public static readonly HttpRequestOptionsKey<IPAddress[]> CheckedAddresses = new(nameof(CheckedAddresses));

    // Some providers give each request a proxy user of its own. A pool that is let go closes as its connections idle.
    private const int MaxPools = 2000;

    private readonly ConcurrentDictionary<string, HttpMessageInvoker> _clients = new();
    private readonly bool _verifies = settings.VerifyCertificates;
    private readonly X509Certificate2Collection? _authorities = settings.CaCertificateFile is { Length: > 0 } path
        ? ReadAuthorities(path)
        : null;

    public HttpMessageInvoker For(string? proxy)
    {
        if (_clients.TryGetValue(proxy ?? "", out var known))
            return known;
        if (_clients.Count >= MaxPools)
            _clients.Clear();
        return _clients.GetOrAdd(proxy ?? "", _ => Create(proxy is null ? null : Proxy.Parse(proxy)));
    }

    public void Dispose()
    {
        foreach (var client in _clients.Values)
            client.Dispose();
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

    private HttpMessageInvoker Create(Proxy? proxy) =>
        new(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseCookies = false,
                UseProxy = proxy is not null,
                Proxy = proxy is null ? null : new WebProxy(proxy.Address) { Credentials = proxy.Credential },
                ConnectCallback = proxy is null ? Connect : null,
                PlaintextStreamFilter = (context, _) =>
                    ValueTask.FromResult(
                        context.NegotiatedHttpVersion.Major == 1
                            ? new HeaderRepairStream(context.PlaintextStream)
                            : context.PlaintextStream
                    ),
                SslOptions =
                {
                    RemoteCertificateValidationCallback = _verifies && _authorities is null ? null : IsTrusted,
                },
                MaxResponseHeadersLength = MaxHeaderKilobytes,
                EnableMultipleHttp2Connections = true,
                PooledConnectionLifetime = TimeSpan.FromMinutes(10),
                PooledConnectionIdleTimeout = TimeSpan.FromSeconds(20),
                ActivityHeadersPropagator = null,
                RequestHeaderEncodingSelector = (name, _) =>
                    name.Equals("Cookie", StringComparison.OrdinalIgnoreCase) ? Encoding.Latin1 : Encoding.UTF8,
                ResponseHeaderEncodingSelector = (_, _) => Encoding.Latin1,
            }
        );

    // The user's own authorities count beside the system's. The name must match either way.
    private bool IsTrusted(object sender, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        if (!_verifies || errors == SslPolicyErrors.None)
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
