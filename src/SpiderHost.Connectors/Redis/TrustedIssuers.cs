using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Connectors.Redis;

/// <summary>The certificates of a cacert file, which are trusted beside the system's own.</summary>
internal sealed class TrustedIssuers(string path)
{
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";

    private readonly X509Certificate2Collection _issuers = CertificateFile.Parse(File.ReadAllBytes(path));

    /// <summary>True if the server's certificate has its name, and its chain leads to any of the file's.</summary>
    public bool Accepts(object sender, X509Certificate? certificate, X509Chain? sent, SslPolicyErrors errors)
    {
        if (errors != SslPolicyErrors.RemoteCertificateChainErrors || certificate is not X509Certificate2 server)
            return errors == SslPolicyErrors.None;

        using var chain = new X509Chain();
        var policy = chain.ChainPolicy;
        (policy.RevocationMode, policy.DisableCertificateDownloads) = (X509RevocationMode.NoCheck, true);
        policy.ApplicationPolicy.Add(new Oid(ServerAuthentication));
        policy.ExtraStore.AddRange(_issuers);
        policy.ExtraStore.AddRange(sent?.ChainPolicy.ExtraStore ?? []);

        // The file may hold an intermediate issuer and not its root, so trust is judged here and not by the chain.
        policy.VerificationFlags = X509VerificationFlags.AllowUnknownCertificateAuthority;
        return chain.Build(server) && chain.ChainElements.Any(link => IsIssuer(link.Certificate));
    }

    private bool IsIssuer(X509Certificate2 certificate) =>
        _issuers.Any(issuer => issuer.RawDataMemory.Span.SequenceEqual(certificate.RawDataMemory.Span));
}
