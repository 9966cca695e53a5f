using System.Text;

namespace SpiderHost.Engine.Tests;

public class PageFaultTests : TestCrawl
{
    private const string Russian =
        "Съешь же ещё этих мягких французских булок, да выпей чаю. Это обычная страница на русском языке.";

    static PageFaultTests() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    [Theory]
    [InlineData("text/html; charset=windows-1251", "\uFEFF", "utf-8", "é")]
    [InlineData("text/html; charset=windows-1251", "<meta charset=utf-8>", "windows-1251", "я")]
    [InlineData("text/html", """<meta content="text/html; charset=gbk" http-equiv="Content-Type">""", "gbk", "中文")]
    [InlineData("text/html; charset=utf8", "", "utf-8", "é")]
    [InlineData("text/html; charset=\"utf-8\"", "", "utf-8", "é")]
    [InlineData("text/html; charset=nonsense", "<meta charset=shift_jis>", "shift_jis", "日本")]
    [InlineData("text/html; charset=latin1", "", "windows-1252", "€“é")]
    [InlineData("text/xml", """<?xml version="1.0" encoding="ISO-8859-2"?>""", "iso-8859-2", "ł")]
    [InlineData("text/html", "\uFEFF", "utf-16", "é")]
    [InlineData(null, "", "utf-8", "é")]
    [InlineData("image/png", "", "windows-1252", "café £5")]
    [InlineData("application/json", "\0", "windows-1251", Russian)]
    public async Task Text_is_decoded_as_a_browser_would(
        string? contentType,
        string start,
        string encoding,
        string text
    )
    {
        Site.On(
            "/",
            new Reply(
                200,
                Encoding.GetEncoding(encoding).GetBytes($"{start}<p>{text}</p>"),
                contentType is null ? [] : [$"Content-Type: {contentType}"]
            )
        );
        await Run(page => new { text = page.Css("p").Text() });
        AssertItems($"{{'text':'{text}'}}");
    }

    [Fact]
    public async Task A_request_can_override_the_encoding()
    {
        Site.On("/", new Reply(200, [0xFF], "Content-Type: text/html; charset=utf-8"));
        await Get([new Request(Site.Url()) { Encoding = "windows-1251" }]);
        AssertItems("{'text':'я'}");
    }

    [Fact]
    public async Task An_element_is_found_after_a_huge_script_and_a_missing_tbody_gets_a_hint()
    {
        Site.On("/", $"<script>{new string('x', 11 << 20)}</script><table><tr><td>cell</table>");
        await Run(page => new { found = page.Css("td").Text(), missed = page.XPath("//table/tr").Text() });
        AssertItems("{'found':'cell','missed':null}");
        Assert.Contains("tbody", Assert.Single(Report.UnmatchedQueries));
    }

    [Theory]
    [InlineData("""<base href="/app/"><a href=x></a>""", "/app/x")]
    [InlineData("""<a href="http://[oops"></a><a href=" /ok "></a>""", "/ok")]
    [InlineData(
        """<a href=/next></a><a href=file:///x></a><a href=javascript:x()></a><a href=mailto:a@b></a>""",
        "/next"
    )]
    [InlineData("""<a href="/p%4A?q=%4a"></a>""", "/p%4A?q=%4a")]
    [InlineData("""<a href=/a%23b></a><a href=/a%23c></a><a href=/100%25></a>""", "/a%23b /a%23c /100%25")]
    [InlineData("""<a href="?b=2&a=1"></a><a href="?a=1&b=2#x"></a>""", "/?b=2&a=1")]
    [InlineData("<a href='\\a b\t/я?q=я'></a>", "/a%20b/%D1%8F?q=%FF")]
    [InlineData(
        """<base href="/app/"><form action=s?old=x><input name=q value=я><input name=d disabled>""",
        "/app/s?q=%FF"
    )]
    public async Task Links_and_forms_are_requested_as_a_browser_would(string html, string targets)
    {
        Site.On(
                "/",
                new Reply(
                    200,
                    Encoding.GetEncoding(1251).GetBytes(html),
                    "Content-Type: text/html; charset=windows-1251"
                )
            )
            .On("*", "");
        await Run(
            page =>
                page.Depth > 0 ? null
                : page.Css("form").Count > 0 ? page.Form().Submit()
                : page.FollowLinks("a"),
            "ConcurrentRequests=1"
        );
        Assert.Equal(targets, string.Join(' ', Site.Targets.Skip(1)));
        Assert.Equal(Site.Url(), Site.Visits.Last()["Referer"]);
    }

    [Fact]
    public async Task A_form_is_posted_with_its_controls()
    {
        Site.On(
                "/",
                """
                <form id=f method=post action=/go enctype=multipart/form-data>
                <input name=a value=1><input name=a value=2><input type=checkbox name=no>
                <select name=s><option>x</select><button name=b value=v></button></form><input form=f name=out value=3>
                """
            )
            .On("/go", "");
        await Run(page => page.Depth > 0 ? null : page.Form().Submit());
        Assert.Equal(
            ["a=1", "a=2", "s=x", "b=v", "out=3"],
            Site.Last("/go")
                .Body.Split("name=\"")
                .Skip(1)
                .Select(part => part.Replace("\"\r\n\r\n", "=").Split('\r')[0])
        );
    }
}
