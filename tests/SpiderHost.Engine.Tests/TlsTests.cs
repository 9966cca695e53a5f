namespace SpiderHost.Engine.Tests;

public class TlsTests : TestCrawl
{
    [Theory]
    [InlineData("127.0.0.1", "RetryTimes=2", false)]
    [InlineData("127.0.0.1", "CaCertificateFile=CA", true)]
    [InlineData("127.0.0.2", "CaCertificateFile=CA", false)]
    [InlineData("127.0.0.2", "VerifyCertificates=false", true)]
    public async Task A_certificate_needs_an_authority_and_its_name_or_an_explicit_opt_out(
        string address,
        string setting,
        bool works
    )
    {
        var certificate = Certificates.ForLoopback();
        using var secure = new TestSite(address, certificate).On("/", Reply.Redirect(Site.Url()));
        Site.On("/", "plain");
        await Get(
            [new Request(secure.Url())],
            setting.Replace("=CA", $"={Folder.Write("ca.pem", certificate.ExportCertificatePem())}")
        );
        Assert.Equal(works ? ["{'text':'plain'}"] : [], Items);
        Assert.Equal(works ? [] : [FailureKind.Tls], Report.Failures.Select(group => group.Kind));
    }

    [Theory]
    [InlineData(true, "HTTP/2.0")]
    [InlineData(false, "HTTP/1.1")]
    public async Task HTTP_2_is_used_where_a_site_offers_it(bool isEnabled, string protocol)
    {
        var (certificate, port) = (Certificates.ForLoopback(), ChildProcess.FreePort());
        Folder.Write(
            "key.pem",
            System
                .Security.Cryptography.X509Certificates.ECDsaCertificateExtensions.GetECDsaPrivateKey(certificate)
                .ExportPkcs8PrivateKeyPem()
        );
        var authority = Folder.Write("ca.pem", certificate.ExportCertificatePem());
        var configuration = Folder.Write(
            "nginx.conf",
            $$"""
            daemon off; master_process off; pid pid; events { }
            http {
              access_log off; client_body_temp_path tmp; proxy_temp_path tmp;
              fastcgi_temp_path tmp; uwsgi_temp_path tmp; scgi_temp_path tmp;
              server { listen 127.0.0.1:{{port}} ssl http2;
                ssl_certificate ca.pem; ssl_certificate_key key.pem; return 200 $server_protocol; }
            }
            """
        );
        using var nginx = await new ChildProcess(
            Needs.Program("nginx", "nginx-light"),
            ["-p", Folder.Root, "-e", "stderr", "-c", configuration]
        ).Listening(port);
        await Get(
            [new Request($"https://127.0.0.1:{port}/")],
            $"CaCertificateFile={authority}",
            $"Http2Enabled={isEnabled}"
        );
        AssertItems($"{{'text':'{protocol}'}}");
    }
}
