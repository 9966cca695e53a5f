using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace SpiderHost.Engine.Connections;

/// <summary>Reads the certificates in a PEM, DER or PKCS #7 file.</summary>
internal static class CertificateFile
{
    public static X509Certificate2Collection Parse(byte[] file)
    {
        var certificates = new X509Certificate2Collection();
        certificates.ImportFromPem(Encoding.Latin1.GetString(file));
        if (certificates.Count > 0)
            return certificates;
        if (file.Length == 0 || X509Certificate2.GetCertContentType(file) != X509ContentType.Pkcs7)
            return [X509CertificateLoader.LoadCertificate(file)];
#pragma warning disable SYSLIB0057 // Its replacement reads no PKCS #7, which some authorities publish.
        certificates.Import(file);
#pragma warning restore SYSLIB0057
        return certificates;
    }
}
