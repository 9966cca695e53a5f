using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Text;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>
/// Decides whether a server's certificate is trusted. .NET would download a missing intermediate certificate by itself,
/// past the proxy and the address guard, so that is turned off and left to <see cref="IssuerMiddleware"/>.
/// </summary>
internal sealed class CertificateValidator(CurrentSettings current)
{
    private const int MaxIntermediates = 1000;
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";

    private readonly Lock _lock = new();
    private volatile X509Certificate2[] _intermediates = [];
    private X509Certificate2Collection _authorities = [];

    public SslClientAuthenticationOptions Options() =>
        new()
        {
            RemoteCertificateValidationCallback = Validate,
            CertificateChainPolicy = new X509ChainPolicy
            {
                DisableCertificateDownloads = true,
                RevocationMode = X509RevocationMode.NoCheck,
                ApplicationPolicy = { new Oid(ServerAuthentication, friendlyName: null) },
            },
        };

    /// <summary>Reads CaCertificateFile, so that a bad one is reported before the first request.</summary>
    public void LoadAuthorities()
    {
        if (current.Settings.CaCertificateFile is not { Length: > 0 } path)
            return;
        try
        {
            _authorities = CertificateFile.Parse(File.ReadAllBytes(path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new UsageException(
                $"CaCertificateFile {path} cannot be read as PEM or DER certificates: {error.Message}"
            );
        }
    }

    /// <summary>Keeps certificates that may complete a chain. None is trusted for having been added.</summary>
    public void AddIntermediates(byte[] file)
    {
        var added = CertificateFile.Parse(file);
        lock (_lock)
            _intermediates = [.. _intermediates.Union(added).TakeLast(MaxIntermediates)];
    }

    private static string? IssuerUrlOf(X509Chain chain) =>
        chain.ChainStatus.Any(fault => fault.Status == X509ChainStatusFlags.PartialChain)
            ? chain
                .ChainElements[^1]
                .Certificate.Extensions.OfType<X509AuthorityInformationAccessExtension>()
                .SelectMany(extension => extension.EnumerateCAIssuersUris())
                .FirstOrDefault(url => url.StartsWith("http://", StringComparison.OrdinalIgnoreCase))
            : null;

    private bool Validate(object sender, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        if (!current.Settings.VerifyCertificates || errors == SslPolicyErrors.None)
            return true;
        if (chain is null || certificate is not X509Certificate2 leaf)
            throw new UntrustedCertificateException("the server sent no certificate");
        if (errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch))
        {
            var name = leaf.GetNameInfo(X509NameType.DnsName, forIssuer: false);
            throw new UntrustedCertificateException(
                $"the certificate is for {Spelling.Shorten(name)}, not for this host (RemoteCertificateNameMismatch)"
            );
        }

        chain.ChainPolicy.ExtraStore.AddRange(_intermediates);
        if (chain.Build(leaf))
            return true;

        // The user's own authorities count beside the system's, for a chain that leads to none of those.
        const X509ChainStatusFlags NoKnownRoot = X509ChainStatusFlags.PartialChain | X509ChainStatusFlags.UntrustedRoot;
        if (_authorities.Count > 0 && chain.ChainStatus.Any(fault => (fault.Status & NoKnownRoot) != 0))
        {
            chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            chain.ChainPolicy.CustomTrustStore.AddRange(_authorities);
            if (chain.Build(leaf))
                return true;
        }

        var faults = chain.ChainStatus.Select(fault => $"{fault.StatusInformation.Trim()} ({fault.Status})");
        throw new UntrustedCertificateException($"the certificate is not trusted: {string.Join(", ", faults)}")
        {
            IssuerUrl = IssuerUrlOf(chain),
        };
    }
}

internal sealed class UntrustedCertificateException(string message) : AuthenticationException(message)
{
    /// <summary>Where the certificate that the chain lacks is published, if that is the fault.</summary>
    public string? IssuerUrl { get; init; }
}
