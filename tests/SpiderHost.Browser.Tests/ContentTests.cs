namespace SpiderHost.Browser.Tests;

public class ContentTests : BrowserCrawl
{
    [Theory]
    [InlineData("""{"a": "<b>x & y"}""")]
    [InlineData("""<?xml version="1.0"?><list><Link>x</Link></list>""")]
    public async Task Data_that_is_served_as_HTML_is_left_as_it_is(string data)
    {
        Site.On("/", data);
        Assert.Equal(data, (await Render(At())).Text);
    }

    [Fact]
    public async Task A_rendered_page_declares_the_encoding_that_it_is_in()
    {
        Site.On("/", new Reply(200, [.. "<meta charset=windows-1251><p>"u8, 0xC4, 0xE0], "Content-Type: text/html"));
        Assert.Equal("utf-8", (await Render(At())).Css("meta::attr(charset)").Get());
    }

    [Fact]
    public async Task Half_a_surrogate_pair_becomes_a_replacement_character()
    {
        Site.On("/", Scripted("fetch('/api')")).On("/api", Reply.Json("""{"t": "é\ud83d \ud83d\ude00 \\ud83d"}"""));
        var page = await Render(
            At().WithSteps(PageStep.Run("fetch('/api').then(reply => reply.json())"), PageStep.Run("'a😀'.slice(0, 2)"))
        );
        const string mended = "é\ufffd 😀 \\ud83d";
        Assert.Equal(mended, (string)page.JsonReplies[0].Json["t"]);
        Assert.Equal([mended, "a\ufffd"], [((Item)page.ScriptResults[0])["t"], page.ScriptResults[1]]);
    }

    [Fact]
    public async Task RenderBlocks_refuses_what_a_page_cannot_do_without()
    {
        Site.On("/", "<p>x");
        await Render(At(), "RenderBlocks=image,script");
        Assert.Contains(Report.Problems, doubt => doubt.Contains("RenderBlocks cannot hold \"script\""));
    }
}
