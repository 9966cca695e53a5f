using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace SpiderHost.Testing;

public static class Certificates
{
    /// <summary>A self-signed certificate for 127.0.0.1.</summary>
    public static X509Certificate2 ForLoopback()
    {
        var request = new CertificateRequest(
            "CN=test",
            ECDsa.Create(ECCurve.NamedCurves.nistP256),
            HashAlgorithmName.SHA256
        );
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    /// <summary>
    /// An authority, or with an issuer one below it, or with <paramref name="isServer"/> one for 127.0.0.1 and
    /// site.test.
    /// </summary>
    public static X509Certificate2 Issue(
        X509Certificate2? issuer,
        bool isServer = false,
        string? issuerUrl = null,
        int days = 1
    )
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={Guid.NewGuid():N}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        names.AddDnsName("site.test");
        request.CertificateExtensions.Add(
            isServer ? names.Build() : X509BasicConstraintsExtension.CreateForCertificateAuthority()
        );
        if (issuerUrl is not null)
            request.CertificateExtensions.Add(new X509AuthorityInformationAccessExtension(null, [issuerUrl]));
        var today = new DateTimeOffset(DateTime.UtcNow.Date);
        return issuer is null
            ? request.CreateSelfSigned(today.AddDays(-9), today.AddDays(9))
            : request
                .Create(
                    issuer,
                    issuer.NotBefore,
                    isServer ? today.AddDays(days + 1) : issuer.NotAfter,
                    Guid.NewGuid().ToByteArray()
                )
                .CopyWithPrivateKey(key);
    }
}
