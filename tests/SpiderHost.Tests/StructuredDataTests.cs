namespace SpiderHost.Tests;

public class StructuredDataTests
{
    [Fact]
    public void JSON_LD_is_taken_apart_and_a_broken_block_is_skipped() =>
        Assert.Equal(
            ["A", "B", "C"],
            Pages
                .Html(
                    """
                    <script type="application/ld+json">//<![CDATA[
                    {"@graph": [{"@type": "A"}, {"@type": "B",}]} //]]></script>
                    <script type="application/ld+json">{oops}</script>
                    <script type="APPLICATION/LD+JSON">[{"@type": "C"}]</script>
                    """
                )
                .JsonLd()
                .Select(thing => (string)thing["@type"])
        );

    [Fact]
    public void Microdata_nests_repeats_and_follows_itemref() =>
        Assert.Equal(
            """{"@type":"P","name":"Saw","image":["http://example.test/1","http://example.test/2"]"""
                + ""","offers":{"price":"5"},"sku":"7"}""",
            Assert
                .Single(
                    Pages
                        .Html(
                            """
                            <div itemscope itemtype=P itemref=more><b itemprop=name>Saw</b><img
                              itemprop=image src=/1><img itemprop=image src=/2>
                            <p itemprop=offers itemscope><meta itemprop=price content=5></p></div><i
                              id=more itemprop=sku>7</i>
                            """
                        )
                        .Microdata()
                )
                .ToString()
        );

    [Fact]
    public void OpenGraph_keeps_repeated_values() =>
        Assert.Equal(
            """{"og:title":"T","og:image":["a","b"]}""",
            Pages
                .Html(
                    "<meta property=og:title content=T><meta name=og:image content=a><meta property=og:image "
                        + "content=b><meta name=robots content=x>"
                )
                .OpenGraph()
                .ToString()
        );
}
