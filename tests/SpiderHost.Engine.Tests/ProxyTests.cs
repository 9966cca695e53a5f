using System.Text;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

public class ProxyTests : TestCrawl
{
    private const string NoRobots = "RobotsTxtObey=false";

    [Fact]
    public async Task Each_request_uses_its_own_proxy_and_user_while_cookies_are_shared()
    {
        using var one = new TestSite().On("*", visit =>
            ((Reply)$"one {UserOf(visit)} {visit["Cookie"]}").With("Set-Cookie: c=1")
        );
        using var two = new TestSite().On("*", visit => $"two {UserOf(visit)} {visit["Cookie"]}");
        string[] proxies =
        [
            one.Origin.Replace("//", "//ann:p%40ss@"),
            one.Origin.Replace("//", "//bob:x@"),
            two.Origin,
        ];
        await Get(
            [.. proxies.Index().Select(each => new Request(Site.Url($"/{each.Index}")) { Proxy = each.Item })],
            NoRobots,
            "ConcurrentRequests=1"
        );
        Assert.Equal(["{'text':'one ann:p@ss '}", "{'text':'one bob:x c=1'}", "{'text':'two  c=1'}"], Items);
        Assert.Empty(Site.Visits);
    }

    [Fact]
    public async Task A_pool_rotates_and_rests_a_proxy_that_fails_or_is_banned()
    {
        using var one = new TestSite().On("*", "one");
        using var two = new TestSite().On("*", "two");
        using var banned = new TestSite().On("*", Reply.Status(429));
        var pool =
            $"Proxies=user:hush-hush@127.0.0.1:{ChildProcess.FreePort()},{banned.Origin},{one.Origin},{two.Origin}";
        await Get(
            ["/1", "/2", "/3", "/4", "/5", "/6"],
            pool,
            "ProxyRestHttpCodes=429",
            NoRobots,
            "RetryTimes=0",
            "ConcurrentRequests=1"
        );
        Assert.Equal((6, 2, 1), (Items.Length, Stat("proxy/rest_count"), banned.Visits.Count));
        Assert.Equal(2, Items.Distinct().Count());
        Assert.DoesNotContain("hush", Log.ToString());
    }

    [Theory]
    [InlineData("", "proxy")]
    [InlineData("example.test, 127.0.0.1", "site")]
    [InlineData("127.0.0.0/8", "site")]
    public async Task The_usual_variables_count(string exempt, string answeredBy)
    {
        using var proxy = new TestSite().On("*", "proxy");
        Site.On("/", "site");
        (Variables["HTTP_PROXY"], Variables["no_proxy"]) = (proxy.Origin, exempt);
        await Get(["/"], NoRobots);
        AssertItems($"{{'text':'{answeredBy}'}}");
    }

    [Theory]
    [InlineData("http")]
    [InlineData("socks5")]
    public async Task Real_proxies_carry_http_and_https_and_refuse_a_wrong_password(string scheme)
    {
        var port = ChildProcess.FreePort();
        using var proxy = await (
            scheme == "http"
                ? new ChildProcess(
                    Needs.Program("tinyproxy", "tinyproxy-bin"),
                    ["-d", "-c", Folder.Write("proxy.conf", $"Port {port}\nListen 127.0.0.1\nBasicAuth user secret\n")]
                )
                : new ChildProcess(
                    Needs.Program("microsocks", "microsocks"),
                    ["-i", "127.0.0.1", "-p", $"{port}", "-u", "user", "-P", "secret"]
                )
        ).Listening(port);
        var certificate = Certificates.ForLoopback();
        using var secure = new TestSite(certificate: certificate).On("*", "secure");
        Site.On("*", "plain");

        Request Through(string url, string password) =>
            new(url) { Proxy = $"{scheme}://user:{password}@127.0.0.1:{port}" };
        await Get(
            [Through(Site.Url(), "secret"), Through(secure.Url(), "secret"), Through(Site.Url("/no"), "wrong")],
            NoRobots,
            $"CaCertificateFile={Folder.Write("ca.pem", certificate.ExportCertificatePem())}"
        );
        AssertItems("{'text':'plain'}", "{'text':'secure'}");
        Assert.Equal((0, null), (Site.Count("/no"), secure.Last("/")["Proxy-Authorization"]));
    }

    [Fact]
    public async Task A_file_of_proxies_takes_the_password_last_as_sellers_write_it()
    {
        using var proxy = new TestSite().On("*", visit => UserOf(visit));
        var file = Folder.Write(
            "p.txt",
            $"# mine\r\n127.0.0.1:{ChildProcess.FreePort()}:bob:hush-hush\r\n\r\n{proxy.Origin[7..]}:ann:p@ss:%41,\r\n"
        );
        await Get(["/"], NoRobots, $"ProxiesFile={file}");
        AssertItems("{'text':'ann:p@ss:%41,'}");
        Assert.DoesNotContain("hush", Log.ToString());
    }

    [Theory]
    [InlineData("# none\n", "has no proxy")]
    [InlineData("a.test:1\nann:hush:a.test:1", "line 2: a proxy is not like")]
    public async Task A_file_of_proxies_with_a_mistake_stops_the_run(string text, string reason)
    {
        var error = await Assert.ThrowsAsync<UsageException>(() =>
            Get(["/"], $"ProxiesFile={Folder.Write("p.txt", text)}")
        );
        Assert.Contains(reason, error.Message);
        Assert.DoesNotContain("hush", error.Message);
    }

    [Theory]
    [InlineData("a.test:80:ann:1234")]
    [InlineData("socks5://ann:12:3:4@a.test:80")]
    public void No_password_is_shown_or_stored(string proxy)
    {
        var shown = SettingsBinder.ShowSafely(SettingsBinder.Find("Proxies"), new Settings { Proxies = [proxy] });
        Assert.Equal(("[\"a.test:80\"]", true), (shown, SettingsBinder.MayHoldCredential("Proxies", proxy)));
    }

    [Fact]
    public async Task User_agents_take_turns()
    {
        Site.On("*", visit => visit["User-Agent"]);
        await Get(["/1", "/2", "/3", "/4"], """UserAgents=["A (x, y)", "B"]""", NoRobots);
        AssertItems("{'text':'A (x, y)'}", "{'text':'A (x, y)'}", "{'text':'B'}", "{'text':'B'}");
    }

    private static string UserOf(Visit visit) =>
        Encoding.UTF8.GetString(Convert.FromBase64String(visit["Proxy-Authorization"]?[6..] ?? ""));
}
