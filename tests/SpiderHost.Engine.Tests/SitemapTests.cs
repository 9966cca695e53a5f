using System.IO.Compression;
using System.Text;

namespace SpiderHost.Engine.Tests;

public class SitemapTests : TestCrawl
{
    private const string UrlSet = """

        <?xml version="1.0"?><urlset xmlns="http://www.google.com/schemas/sitemap/0.84">
        <url><loc> <![CDATA[/item/1]]> </loc><lastmod>2026-06-01</lastmod></url>
        <url><loc>/item/old</loc><lastmod>2026-05-31T23:00:00Z</lastmod></url>
        <url><loc>/item/2</loc></url><url><loc>/about</loc></url></urlset>
        """;

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Sitemaps_are_found_from_robots_txt_and_read_by_content(int gzipLayers)
    {
        var body = Enumerable.Range(0, gzipLayers).Aggregate(Encoding.UTF8.GetBytes(UrlSet), (bytes, _) => Gzip(bytes));
        Site.On("/robots.txt", "User-agent: *\rSITEMAP: /index.xml # all")
            .On(
                "/index.xml",
                new Reply(200, "<sitemapindex><sitemap><loc>s.xml.gz</loc></sitemap></sitemapindex>"u8.ToArray())
            )
            .On("/s.xml.gz", new Reply(200, body, "Content-Type: application/gzip"))
            .On("*", "");
        await Run(new ItemSitemap("/"));
        AssertItems("{'Url':'/item/1'}", "{'Url':'/item/2'}");
    }

    [Theory]
    [InlineData(
        """<rss xmlns:a="urn:a"><channel><link>/</link><item><a:link href="/x"/><link>/item/1</link></item>"""
            + """<item><link>/item/old</link><pubDate>Mon, 01 Dec 2025 10:00:00 EST</pubDate></item></channel></rss>"""
    )]
    [InlineData(
        """<feed xmlns="http://www.w3.org/2005/Atom"><entry><link rel="edit" href="/item/x"/>"""
            + """<link href="/item/1"/><updated>2026-07-01T00:00:00Z</updated></entry></feed>"""
    )]
    [InlineData("ORIGIN/item/1\r\n")]
    public async Task Feeds_and_plain_lists_are_read_too_and_a_root_with_no_robots_txt_has_its_usual_sitemap(
        string list
    )
    {
        Site.On("/sitemap.xml", new Reply(200, Encoding.UTF8.GetBytes(list.Replace("ORIGIN", Site.Origin))))
            .On("*", "");
        await Run(new ItemSitemap("/"));
        AssertItems("{'Url':'/item/1'}");
        Assert.Empty(Report.Failures);
    }

    [Fact]
    public async Task A_sitemap_that_unpacks_beyond_the_limit_is_refused()
    {
        Site.On("/s.gz", new Reply(200, Gzip(new byte[1_000_000])));
        await Run(new ItemSitemap("/s.gz"), "DownloadMaxSize=100000");
        Assert.Equal(FailureKind.TooLarge, Assert.Single(Report.Failures).Kind);
    }

    private static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    private sealed class ItemSitemap(string start) : SitemapSpider
    {
        protected override IEnumerable<string> StartUrls => [Arg("url").TrimEnd('/') + start];

        protected override IEnumerable<SitemapRule> Rules => [new("/item/", Parse)];

        protected override DateTimeOffset? ModifiedSince => new(2026, 6, 1, 12, 0, 0, TimeSpan.Zero);

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return new { response.Url };
        }
    }
}
