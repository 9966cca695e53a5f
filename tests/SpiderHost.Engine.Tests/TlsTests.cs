using System.Security.Cryptography.X509Certificates;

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
        var port = ChildProcess.FreePort();
        using var nginx = await Http2Server(port, "return 200 $server_protocol;");
        await Get(
            [new Request($"https://127.0.0.1:{port}/")],
            $"CaCertificateFile={Folder["ca.pem"]}",
            $"Http2Enabled={isEnabled}"
        );
        AssertItems($"{{'text':'{protocol}'}}");
    }

    [Theory]
    [InlineData("GET")]
    [InlineData("POST")]
    public async Task A_request_that_a_closing_HTTP_2_connection_did_not_process_uses_no_retry(string method)
    {
        var port = ChildProcess.FreePort();
        using var nginx = await Http2Server(port, "keepalive_requests 7; access_log served; return 200 $uri;");
        var requests = Enumerable
            .Range(0, 150)
            .Select(n => new Request($"https://127.0.0.1:{port}/{n}") { Method = method });
        await Get(
            [.. requests],
            $"CaCertificateFile={Folder["ca.pem"]}",
            "ConcurrentRequestsPerDomain=16",
            "RetryTimes=0",
            "RobotsTxtObey=false"
        );

        // Each was served just once. A reply may still be lost as its connection closes, which is a true failure.
        await Wait.Until(() => Folder.Lines("served").Length >= 150);
        Assert.Equal(150, Folder.Lines("served").Length);
        Assert.Equal(150, Items.Distinct().Count() + Report.Failures.Sum(group => group.Count));
        Assert.InRange(Items.Length, 140, 150);
    }

    [Theory]
    [InlineData("127.0.0.1", -3, "NotTimeValid")]
    [InlineData("127.0.0.2", 1, "not for this host")]
    public async Task A_fault_keeps_its_cause_when_the_user_adds_an_authority(string address, int days, string cause)
    {
        var root = Certificates.Issue(issuer: null);
        using var secure = new TestSite(address, Certificates.Issue(root, isServer: true, days: days));
        await Get(
            [new Request(secure.Url())],
            $"CaCertificateFile={Folder.Write("ca.pem", root.ExportCertificatePem())}"
        );
        Assert.Contains(cause, Log.ToString());
        Assert.Equal([FailureKind.Tls], Report.Failures.Select(group => group.Kind));
    }

    [Fact]
    public async Task A_missing_intermediate_certificate_is_downloaded_once_and_trusted_only_through_its_root()
    {
        using var secure = SiteWithoutIntermediate(Site.Url("/moved"));
        Site.On("/moved", Reply.Redirect("/issuer.der"));
        await Get([new Request(secure.Url())], "RobotsTxtObey=false");
        Assert.Empty(Items);

        ForgetJob();
        Site.Visits.Clear();
        await Get([new Request(secure.Url()), new Request(secure.Url("/2"))], $"CaCertificateFile={Folder["ca.pem"]}");
        AssertItems("{'text':'secure'}", "{'text':'secure'}");
        Assert.Equal(1, Site.Count("/issuer.der"));
    }

    [Theory]
    [InlineData("localhost", true, "AllowPrivateAddresses")]
    [InlineData("issuer.test", true, "")]
    [InlineData("localhost", false, "")]
    public async Task Behind_a_proxy_no_certificate_is_downloaded_directly_or_from_a_private_address(
        string host,
        bool verifies,
        string reason
    )
    {
        // The proxy takes both names to this machine, so the site counts as public.
        using var secure = SiteWithoutIntermediate(Site.Url("/issuer.der").Replace("127.0.0.1", host));
        using var proxy = new TunnelProxy();
        var request = new Request(secure.Url().Replace("127.0.0.1", "site.test")) { Proxy = proxy.Origin };
        await Get(
            [request],
            $"CaCertificateFile={Folder["ca.pem"]}",
            $"VerifyCertificates={verifies}",
            "RobotsTxtObey=false"
        );

        Assert.Equal(reason is "" ? ["{'text':'secure'}"] : [], Items);
        Assert.Contains(reason, Log.ToString());
        var downloads = host == "issuer.test" ? 1 : 0;
        Assert.Equal((downloads, downloads), (Site.Visits.Count, proxy.Hosts.Count(name => name != "site.test")));
    }

    private TestSite SiteWithoutIntermediate(string issuerUrl)
    {
        var root = Certificates.Issue(issuer: null);
        var intermediate = Certificates.Issue(root);
        Folder.Write("ca.pem", root.ExportCertificatePem());
        Site.On("/issuer.der", new Reply(200, intermediate.RawData));
        return new TestSite(certificate: Certificates.Issue(intermediate, isServer: true, issuerUrl)).On("*", "secure");
    }

    private Task<ChildProcess> Http2Server(int port, string directives)
    {
        var certificate = Certificates.ForLoopback();
        Folder.Write("key.pem", certificate.GetECDsaPrivateKey().ExportPkcs8PrivateKeyPem());
        Folder.Write("ca.pem", certificate.ExportCertificatePem());
        var configuration = Folder.Write(
            "nginx.conf",
            $$"""
            daemon off; master_process off; pid pid; events { }
            http {
              access_log off; client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp;
              uwsgi_temp_path tmp; scgi_temp_path tmp;
              server {
                listen 127.0.0.1:{{port}} ssl http2; ssl_certificate ca.pem; ssl_certificate_key key.pem;
                {{directives}}
              }
            }
            """
        );
        return new ChildProcess(
            Needs.Program("nginx", "nginx-light"),
            ["-p", Folder.Root, "-e", "stderr", "-c", configuration]
        ).Listening(port);
    }
}
