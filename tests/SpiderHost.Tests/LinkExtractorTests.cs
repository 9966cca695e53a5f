namespace SpiderHost.Tests;

public class LinkExtractorTests
{
    private static readonly Response Page = Pages.Html(
        """
        <nav><a href="a.html#top" rel=nofollow> The <b>A</b></a><a href="a.html">again</a></nav>
        <main><a href=" /b.html ">B</a><a href="//cdn.other.test/c">C</a><map><area href="d.php?x=1.pdf"></map></main>
        <a href="e.PDF">E</a><a href="mailto:x@example.test">F</a><a href="file:///etc/hosts">G</a>
        <a href="http://[oops">H</a>
        """
    );

    [Fact]
    public void Takes_each_web_page_once_and_counts_a_malformed_link()
    {
        Assert.Equal("a.html b.html c d.php?x=1.pdf", Names(new()));
        Assert.Equal(
            new Link("http://example.test/shop/a.html", "The A", NoFollow: true),
            new LinkExtractor().Extract(Page)[0]
        );
        Assert.Contains(
            "http://[oops",
            Assert.Single(Page.Diagnostics.All, note => note.Description.Contains("malformed")).Example
        );
    }

    [Fact]
    public void Each_limit_narrows_the_links()
    {
        Assert.Equal("b.html", Names(new() { Allow = [@"\.html$"], Deny = ["/shop/"] }));
        Assert.Equal("c", Names(new() { AllowDomains = ["other.test"] }));
        Assert.Equal("", Names(new() { AllowDomains = ["her.test"] }));
        Assert.Equal("c", Names(new() { DenyDomains = ["https://Example.test/"] }));
        Assert.Equal("a.html d.php?x=1.pdf", Names(new() { RestrictCss = ["map"], RestrictXPaths = ["//nav/a"] }));
        Assert.Equal("a.html", Names(new() { RestrictText = ["again"] }));
        Assert.Equal("e.PDF", Names(new() { Allow = ["PDF"], DenyExtensions = [] }));
    }

    private static string Names(LinkExtractor extractor) =>
        string.Join(' ', extractor.Extract(Page).Select(link => link.Url.Split('/')[^1]));
}
