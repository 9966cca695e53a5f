using System.Net;
using System.Text;
using SpiderHost.Engine.Downloading.Network;

namespace SpiderHost.Engine.Tests;

/// <summary>
/// Names come from an injected resolver, and a stand-in answers for the network, so no connection is opened.
/// </summary>
public class AddressGuardTests : TestCrawl
{
    private readonly List<string> _reached = [];

    public AddressGuardTests()
    {
        (Hosts["public.test"], Hosts["other.test"], Hosts["inner.test"]) = ("203.0.113.1", "203.0.113.2", "10.0.0.1");
        Adjust = plan => plan with { Interceptor = new NoNetwork(_reached) };
    }

    [Theory]
    [InlineData("link", "inner.test")]
    [InlineData("redirect", "inner.test")]
    [InlineData("fetch", "inner.test")]
    [InlineData("link", "localhost")]
    [InlineData("link", "0x7f.1")]
    [InlineData("link", "[::ffff:169.254.0.1]")]
    public async Task A_public_page_cannot_lead_to_a_private_address(string way, string host)
    {
        await Run(new WaySpider($"http://public.test/link?http://other.test/{way}?http://{host}/"));
        Assert.Equal(["public.test", "other.test"], _reached.Distinct());
        Assert.Contains("AllowPrivateAddresses", Assert.Single(Report.Failures).Cause);
    }

    [Theory]
    [InlineData("public.test", "AllowPrivateAddresses=true")]
    [InlineData("inner.test", "AllowPrivateAddresses=false")]
    public async Task A_private_start_or_the_setting_allows_it(string start, string setting)
    {
        await Run(new WaySpider($"http://{start}/redirect?http://other.test/link?http://inner.test/end"), setting);
        Assert.Equal(("inner.test", 0), (_reached[^1], Report.Failures.Count));
    }

    [Theory]
    [InlineData(
        "0.0.0.0 127.1.2.3 10.1.1.1 172.31.0.1 192.168.0.1 169.254.0.1 100.64.0.1 :: "
            + "::1 fe80::1 fd00::1 64:ff9b::a00:1 2002:a00:1::",
        true
    )]
    [InlineData("203.0.113.1 172.32.0.1 100.128.0.1 2001:db8::1 ::ffff:203.0.113.1", false)]
    public void Private_ranges_are_known(string addresses, bool isPrivate) =>
        Assert.All(addresses.Split(' '), address =>
            Assert.Equal(isPrivate, AddressGuard.IsPrivate(IPAddress.Parse(address)))
        );

    private sealed class NoNetwork(List<string> reached) : IDownloadMiddleware
    {
        public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
        {
            reached.Add(request.Address.Host);
            var onward = request.Address.Query ?? "";
            return request.Address.Path == "/redirect"
                ? new Response(request, 302, Headers.Empty.With("Location", onward), default)
                : new Response(request, 200, Headers.Empty, Encoding.UTF8.GetBytes(onward));
        }
    }

    private sealed class WaySpider(string start) : Spider
    {
        protected override IEnumerable<string> StartUrls => [start];

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            if (response.Url.Contains("other.test/fetch") && response.Depth > 0)
                await Fetch(new Request(response.Text));
            else if (response.Text.Length > 0)
                yield return new Request(response.Text);
        }
    }
}
