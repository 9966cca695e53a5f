namespace SpiderHost.Tests.Values;

public class LinkTests
{
    [Theory]
    [InlineData("<img src='data:image/gif;base64,R0' data-src=/a.jpg>", "img", "/a.jpg")]
    [InlineData("<img src='data:image/gif;base64,R0' data-src=/a.jpg>", "img::attr(src)", "/a.jpg")]
    [InlineData("<p><img src=/blank.png data-original=/a.jpg></p>", "p", "/a.jpg")]
    [InlineData("<img src=/logo_transparent.png srcset='/b.png 2x'>", "img", "/logo_transparent.png")]
    [InlineData("<img data-srcset='/s.jpg 1x, /a.jpg 2x'>", "img", "/a.jpg")]
    [InlineData("<img src=/a.jpg data-src=/zoom.jpg srcset='/b.jpg 2x'>", "img", "/a.jpg")]
    [InlineData("<img srcset='/s.jpg 480w,/w_9,h_9/a.jpg 1200w, /m.jpg 800w'>", "img::attr(srcset)", "/w_9,h_9/a.jpg")]
    [InlineData("<img srcset='/s.jpg, /a.jpg 1.5x'>", "//img/@srcset", "/a.jpg")]
    [InlineData("<picture><source srcset='/a.webp 2x'><img src=/a.jpg></picture>", "picture", "/a.jpg")]
    [InlineData("<picture><source srcset='/a.webp 2x'><img src=/a.jpg></picture>", "source", "/a.webp")]
    [InlineData("<p><img data-src=/a.jpg><a href=/page></a></p>", "p", "/page")]
    public void An_image_gives_its_real_source(string html, string query, string expected) =>
        Assert.Equal($"http://example.test{expected}", Pages.Html(html).Read(Field.Of(query).AsUrl()));

    [Theory]
    [InlineData("</1>; rel=\"prev\", </a,b>; rel=\"next\"", "/a,b")]
    [InlineData("</1>; title=\"a, rel=next; b\"; rel=last,</2>;REL=\"last next\"", "/2")]
    [InlineData("</1>; rel=\"next-archive\"", null)]
    public void The_Link_header_names_the_next_page(string header, string? expected)
    {
        var page = new Response(new(Pages.Url), 200, Headers.Empty.With("Link", header), "[]"u8.ToArray());
        Assert.Equal(expected, page.Read("link:next"));
        Assert.Equal(header, page.Read(Field.Header("link")));
    }

    [Theory]
    [InlineData("link")]
    [InlineData("link/@href")]
    [InlineData(".")]
    public void An_Atom_entry_stands_for_its_alternate_link(string query)
    {
        var feed = Pages.Xml(
            "<feed xmlns='http://www.w3.org/2005/Atom'><entry><link rel='self' href='/api'/>"
                + "<link type='application/pdf' href='/a.pdf'/><link rel='alternate' href='/a'/></entry></feed>"
        );
        Assert.Equal("http://example.test/a", feed.Css("entry").Read(Field.Of(query).AsUrl()));
    }

    [Theory]
    [InlineData("<description>a<br>b & c</description>")]
    [InlineData("<description><p>a<b>b</p></i><img src=x.png alt='a' alt=b></description>")]
    [InlineData("<media:thumbnail url='x'/><title>x</TITLE>")]
    [InlineData("<description>1 <2 <a@b.test> ]]></description><!-- a -- b -->")]
    [InlineData("<description>never closed")]
    public void A_broken_feed_keeps_its_links(string slip)
    {
        var feed = Pages.Xml(
            $"Warning: oops<?xml version='1.0'?><rss><channel><item><link>/1</link>{slip}</item>"
                + "<item><link>/2</link><pubDate>x</pubDate><item><link>/3</link></item><item><link>/cut"
        );
        Assert.Equal(["/1", "/2", "/3", ""], feed.XPath("/rss/channel/item/link").Texts());
        Assert.Equal("x", feed.Read("//pubDate"));
        Assert.Contains("malformed XML", Assert.Single(feed.Diagnostics.All).Description);
    }

    [Fact]
    public void A_form_is_submitted_with_no_button() =>
        Assert.EndsWith(
            "?a=1",
            Pages
                .Html("<form><input name=a><input type=submit name=go></form>")
                .Form()
                .WithoutButton()
                .Set("a", 1)
                .Submit()
                .Url
        );

    [Fact]
    public void A_link_that_is_left_out_for_its_extension_is_noted()
    {
        var page = Pages.Html(
            "<a href=/wiki/Node.js></a><a href=/a.png></a><a href=/b.jpg></a><a href=/other/c.pdf></a>"
        );
        Assert.Empty(new LinkExtractor { Deny = ["other"] }.Extract(page));
        Assert.Equal(
            [(2, "http://example.test/a.png"), (1, "http://example.test/wiki/Node.js")],
            page.Diagnostics.All.Select(note => (note.Count, note.Example))
        );
    }
}
