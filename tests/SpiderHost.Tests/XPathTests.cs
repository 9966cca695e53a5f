using System.Xml.XPath;
using SpiderHost.Selectors;

namespace SpiderHost.Tests;

public class XPathTests
{
    private const string Library = """
        <?xml version="1.0"?><?style here?><lib xmlns:m="urn:m"><!--c--><book
          id="b1" year="1999"><T>One</T><m:p>5</m:p></book>
        <book id="b2" year="2004" xml:lang="en"><T>Two <i>bis</i></T><m:p m:cur="EUR">7.5</m:p></book><e/></lib>
        """;

    private static readonly Response Page = Pages.Html(
        """
        <div id="d" class="a b"><p>one <b>two</b></p><p>it's "x"</p></div>
        <table><tr><th>SKU</th><td>7</td></tr></table><svg viewBox="0"><path d="M"/></svg>
        """
    );

    [Theory]
    [InlineData("id('d')//text()", "one |two|it's \"x\"")]
    [InlineData("//th[.='SKU']/following-sibling::td", "<td>7</td>")]
    [InlineData("//div/@class", "a b")]
    [InlineData("count(//p)", "2")]
    [InlineData("boolean(//h9)", "false")]
    [InlineData("normalize-space(//p)", "one two")]
    [InlineData("//*[has-class('b', 'a')]/@id", "d")]
    [InlineData("//*[has-class('a', 'c')]", "")]
    [InlineData("//p[re:test(., '^ONE', 'i')]/b/text()", "two")]
    [InlineData("re:replace(//b, '[tw]', 'g', '-')", "--o")]
    [InlineData("//svg/path/@d", "M")]
    public void Works_on_HTML(string query, string expected) =>
        Assert.Equal(expected, string.Join('|', Page.XPath(query).GetAll()));

    [Theory]
    [InlineData("//book[last()]/preceding::node()")]
    [InlineData("//i/ancestor-or-self::*/@*")]
    [InlineData("//T/following::text()")]
    [InlineData("//book[2]/preceding-sibling::node()[1]")]
    [InlineData("//m:p | //T | //@year")]
    [InlineData("(//text())[position() mod 2 = 0]")]
    [InlineData("//m:*/@m:cur/..")]
    [InlineData("//comment() | //processing-instruction('style')")]
    [InlineData("//*[lang('en')]")]
    [InlineData("//*[not(node())]")]
    [InlineData("//book//*//text()")]
    [InlineData("//*[name() = 'm:p' and local-name() = 'p' and namespace-uri() = 'urn:m']")]
    [InlineData("/lib/namespace::m")]
    [InlineData("//@id/following::T")]
    [InlineData("//book[@year > 2000 or sum(m:p) = 5]/descendant-or-self::T")]
    public void Gives_what_System_Xml_gives_on_its_own_tree(string query)
    {
        using var reader = System.Xml.XmlReader.Create(new StringReader(Library));
        var reference = new XPathDocument(reader, System.Xml.XmlSpace.Preserve).CreateNavigator();
        var names = new System.Xml.XmlNamespaceManager(reference.NameTable);
        names.AddNamespace("m", "urn:m");
        var expected = reference.Select(query, names).Cast<XPathNavigator>().Select(node => node.Value).ToList();

        Assert.NotEmpty(expected);
        Assert.Equal(
            expected,
            Pages
                .Xml(Library)
                .XPath(query)
                .Select(match => match is NodeSelector ? match.XPath("string(.)").Get() : match.Get())
        );
    }

    [Fact]
    public void A_default_namespace_may_be_named_or_left_out()
    {
        var feed = Pages.Xml(
            """<feed xmlns="urn:atom" xmlns:x="urn:x"><entry><Title>T</Title><x:size>3</x:size></entry></feed>"""
        );
        Assert.Equal("3", feed.XPath("//entry/x:size").Text());
        Assert.Equal(
            "T",
            feed.XPath("//a:Title", namespaces: new Dictionary<string, string> { ["a"] = "urn:atom" }).Text()
        );
        Assert.Equal("T", feed.Css("entry > Title::text").Get());
        Assert.Empty(feed.XPath("//title"));
    }

    [Fact]
    public void In_XML_a_name_matches_with_its_prefix()
    {
        var feed = Pages.Xml("""<item xmlns:dc="urn:a"><dc:title>self</dc:title><title>page</title></item>""");
        Assert.Equal(["page"], feed.Css("title").Texts());
        Assert.Equal(["self"], feed.Css("dc|title").Texts());
        Assert.Equal("self", Field.Of("dc:title").Read(feed.Css("item")[0], "f"));
    }

    [Fact]
    public void A_feed_with_the_usual_slips_is_still_XML()
    {
        var feed = Pages.Xml(
            "\n<?xml version='1.0'?><rss><link>/a?b=1&c=2</link><d>&eacute;<![CDATA[<b>&amp;</b>]]></d></rss>"
        );
        Assert.Equal("/a?b=1&c=2", feed.XPath("//link/text()").Get());
        Assert.Equal(["é<b>&amp;</b>"], feed.XPath("//d/text()").GetAll());
    }

    [Fact]
    public void XML_cannot_read_a_local_file()
    {
        using var folder = new TempFolder();
        var file = folder.Write("s.txt", "secret");
        var xml = $"""<?xml version="1.0"?><!DOCTYPE a [<!ENTITY s SYSTEM "file://{file}">]><a>[&s;]</a>""";
        Assert.Equal("[]", Pages.Xml(xml).XPath("//a").Text());
    }

    [Fact]
    public void Variables_need_no_quoting()
    {
        Assert.Single(Page.XPath("//p[. = $text]", new { text = "it's \"x\"" }));
        Assert.Contains(
            "$text has no value",
            Assert.Throws<QueryException>(() => Page.XPath("//p[. = $text]")).Message
        );
    }

    [Theory]
    [InlineData("//p[")]
    [InlineData("//p[ends-with(., 'x')]")]
    [InlineData("//p[re:test(.)]")]
    public void A_bad_query_is_refused_before_it_meets_a_page(string query) =>
        Assert.Contains($"\"{query}\"", Assert.Throws<QueryException>(() => Query.XPath(query)).Message);

    [Theory]
    [InlineData("h3 a", "Css")]
    [InlineData(".price", "Css")]
    [InlineData("a[href]", "Css")]
    [InlineData(".", "XPath")]
    [InlineData("..", "XPath")]
    [InlineData("./a", "XPath")]
    [InlineData("@href", "XPath")]
    [InlineData("(//a)[1]", "XPath")]
    [InlineData("td[2]", "XPath")]
    [InlineData("h3/a", "XPath")]
    [InlineData("a[@href]", "XPath")]
    [InlineData("a[.='x']", "XPath")]
    [InlineData("text()", "XPath")]
    [InlineData("id('x')", "XPath")]
    [InlineData("following-sibling::td", "XPath")]
    [InlineData("a | b", "XPath")]
    [InlineData("xpath:a", "XPath")]
    [InlineData("css:a", "Css")]
    [InlineData("$.a", "Json")]
    public void The_language_is_told_from_the_text(string query, string language) =>
        Assert.Equal($"{language}Query", Query.Any(query).GetType().Name);

    [Fact]
    public void A_large_JSON_reply_is_not_copied_to_read_a_part_of_it()
    {
        var lines = Enumerable
            .Range(0, 20_000)
            .Select(id => $$"""{"id": {{id}}, "name": "\ud83d\ude00 a name of some length"}""");
        var page = Pages.Of(System.Text.Encoding.UTF8.GetBytes($"[{string.Join(',', lines)}]"), "application/json");
        var before = GC.GetAllocatedBytesForCurrentThread();

        var name = (string)page.Json[7]["name"];

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 * page.Body.Length);
        Assert.Equal("😀 a name of some length", name);
        Assert.Equal("19999", page.JsonPath("$[*]").JsonPath("$.id")[^1].Get());
    }

    [Fact]
    public void JSON_is_read_by_index_or_by_path()
    {
        var page = Pages.Of(
            """{"n": 1, "n": 2, "list": [{"v": "é", "html": "<b>x</b>"}, {"v": 3.50}],}"""u8.ToArray(),
            "application/json"
        );
        Assert.Equal(2, (int)page.Json["n"]);
        Assert.Equal(["é", "3.50"], page.JsonPath("$.list[*]").JsonPath("$.v").GetAll());
        Assert.Equal("x", page.JsonPath("$..html").Css("b").Text());
        Assert.Equal("1", Pages.Html("""<script>{"a": 1}</script>""").Css("script").JsonPath("$.a").Get());
        Assert.Contains("\"$.[\"", Assert.Throws<QueryException>(() => page.JsonPath("$.[")).Message);
    }
}
