using SpiderHost.Loading.Sources;

namespace SpiderHost.Loading.Tests;

public class NoCodeMistakeTests : ScriptFolder
{
    [Theory]
    [InlineData("\"onLines\": {}", "s.json, line 2: there is no key 'onLines' here. Did you mean 'onLine'?")]
    [InlineData(
        "\"onLine\": { \"a\":\n{ \"querry\": \"b\" } }",
        "line 3: there is no key 'querry' here. Did you mean 'query'?"
    )]
    [InlineData("\"onLine\": { \"a\": \"b[\" }", "line 2: Bad query \"b[\"")]
    [InlineData("\"onLine\": { \"a\": { \"list\": true } }", "needs exactly one of query")]
    [InlineData(
        "\"startRequest\": { \"steps\": [{ \"click\": \"a:contains('x')\" }] }",
        "line 2: Bad query \"a:contains('x')\" for a step"
    )]
    [InlineData("\"onLine\": { \"a\": { \"article\": \"body\" } }", "Its parts are title, date, author")]
    [InlineData(
        "\"onLine\": { \"a\": { \"query\": \"b\", \"html\": true, \"markdown\": true } }",
        "cannot have both html and markdown"
    )]
    [InlineData("\"lines\": 5", "line 2: this must be text")]
    [InlineData("\"lines\": \"a\", \"lines\": \"b\"", "given twice")]
    [InlineData("\"lines\" \"a\"", "line 2: this is not valid JSON")]
    [InlineData("\"settings\": { \"DownloadDelai\": 1 }", "Did you mean 'DownloadDelay'?")]
    [InlineData(
        "\"$include\": \"_a.json\"",
        "_a.json, line 1: these files include each other in a cycle: s.json -> _a.json -> s.json"
    )]
    public void A_mistake_in_JSON_gives_its_file_and_line(string member, string message)
    {
        Write("spiders/_a.json", """{ "$include": "s.json" }""");
        Write("spiders/s.json", $"{{ \"startUrl\": \"{{url}}\",\n{member} }}");
        Assert.Contains(message, Assert.Throws<LoadException>(() => Load()).Message);
    }

    [Theory]
    [InlineData("""<xsl:value-of select="document('x')"/>""", "line 3: scripts, document()")]
    [InlineData("""<m:script xmlns:m="urn:schemas-microsoft-com:xslt"/>""", "line 3: scripts, document()")]
    [InlineData("""<xsl:value-of select="a["/>""", "s.xsl, line 3")]
    [InlineData("<b>", "s.xsl, line 3")]
    public void A_mistake_in_a_sheet_gives_its_line(string content, string message)
    {
        Write(
            "spiders/s.xsl",
            $"""
            <xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
            <xsl:template match="/">
            <a depth="1">{content}</a></xsl:template></xsl:stylesheet>
            """
        );
        Assert.Contains(message, Assert.Throws<LoadException>(() => Load()).Message);
    }

    [Fact]
    public void A_file_in_an_unknown_code_page_is_refused_with_its_line()
    {
        Write("spiders/s.json", [.. "{\n\"startUrl\": \""u8, 0xC4, 0xE0, 0xF1, 0xEE, .. "\" }"u8]);
        Assert.Contains("line 2: this is not UTF-8", Assert.Throws<LoadException>(() => Load()).Message);
    }

    [Fact]
    public void The_schema_has_a_key_for_each_member_of_Site() =>
        Assert.All(typeof(Site).GetProperties(), member =>
            Assert.Contains(member.Name, Json.SpiderSchema.KeysOfSpider, StringComparer.OrdinalIgnoreCase)
        );

    [Fact]
    public void A_users_spider_wins_over_a_ready_made_one()
    {
        Write("spiders/scraper.json", """{ "startUrl": "{mine=x}" }""");
        Assert.Equal("mine", Assert.Single(Load("scraper").Arguments).Name);
    }
}
