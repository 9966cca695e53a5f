using System.Globalization;
using System.Text.Json;
using Microsoft.Extensions.Time.Testing;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Tests;

public class CookieTests : TestCrawl
{
    private static readonly FakeTimeProvider In2015 = new(new DateTimeOffset(2015, 1, 1, 0, 0, 0, TimeSpan.Zero));

    [Fact]
    public async Task Every_cookie_comes_back_byte_for_byte()
    {
        string[] pairs =
        [
            "session=1",
            .. Enumerable.Range(0, 25).Select(n => $"c{n}={n}"),
            """k={"a":1,"b":2}""",
            "b=\u00e9\u00ff",
            "d=1",
        ];
        Site.On(
                "/",
                ((Reply)"").With([
                    .. pairs.Select(pair => $"Set-Cookie: {pair}{(pair == "d=1" ? "; Domain=localhost" : "")}"),
                ])
            )
            .On("/next", "");
        await Run(
            new PlainSpider(page => page.Follow("/next"), new Request(Site.Url().Replace("127.0.0.1", "localhost")))
        );
        Assert.Equal(string.Join("; ", pairs), Site.Last("/next")["Cookie"]);
    }

    [Fact]
    public async Task Sessions_have_their_own_jars_which_a_resume_keeps()
    {
        Site.On("/", visit => ((Reply)"").With($"Set-Cookie: who={visit["X-Who"]}"))
            .On("/me", visit => visit["Cookie"]);
        Spider Spider() =>
            new PlainSpider(
                page => page.Depth == 0 ? page.Follow("/me") : (object)new { page.Text },
                new[] { "a", "b" }.Select(name => new Request(Site.Url()) { Session = name }.WithHeader("X-Who", name))
            );
        await Run(Spider(), "CloseSpiderPageCount=1", "ConcurrentRequests=1");
        Assert.Empty(Items);
        await Run(Spider());
        AssertItems("{'Text':'who=a'}", "{'Text':'who=b'}");
    }

    [Fact]
    public async Task Cookies_are_imported_set_and_read()
    {
        var file = Folder.Write(
            "cookies.txt",
            "\uFEFF# "
                + "Netscape\r\n\r\n#HttpOnly_127.0.0.1\tFALSE\t/\tFALSE\t0\tsid\t7\r\n"
                + "127.0.0.1\tFALSE\t/\tFALSE\t1\told\t1\r\n"
        );
        Site.On("/", visit => ((Reply)visit["Cookie"]).With("Set-Cookie: new=3"));
        await Run(new JarSpider(), $"CookiesFile={file}");
        AssertItems("{'sent':'sid=7; mine=2','now':{'sid':'7','mine':'2','new':'3'}}");
        Assert.Contains(
            "line 1",
            Assert.Throws<UsageException>(() => CookieFile.Read(Folder.Write("c.json", """[{"name": "a"}]"""))).Message
        );
    }

    [Fact]
    public void The_http_state_cases_pass()
    {
        var cases = Cases("parser.json")
            .Where(each => !each.GetProperty("test").GetString().StartsWith("DISABLED", StringComparison.Ordinal))
            .ToList();
        Assert.Equal(218, cases.Count);
        Assert.All(cases, each =>
        {
            var from = WebUrl.Parse("http://home.example.org:8888/cookie-parser");
            var jar = new CookieJar(In2015);
            foreach (var line in each.GetProperty("received").EnumerateArray())
                jar.Receive(line.GetString(), from);
            var to = WebUrl.Parse(
                each.TryGetProperty("sent-to", out var url) ? url.GetString() : "/cookie-parser-result",
                from
            );
            Assert.Equal(
                each.GetProperty("sent")
                    .EnumerateArray()
                    .Select(sent => $"{sent.GetProperty("name")}={sent.GetProperty("value")}"),
                jar.For(to).Select(cookie => cookie.Pair)
            );
        });
    }

    [Fact]
    public void The_http_state_dates_pass()
    {
        var cases = Cases("dates-examples.json").Concat(Cases("dates-bsd-examples.json")).ToList();
        Assert.Equal(70, cases.Count);
        Assert.All(cases, each =>
            Assert.Equal(
                each.GetProperty("expected").GetString(),
                CookieDate.Parse(each.GetProperty("test").GetString())?.ToString("R", CultureInfo.InvariantCulture)
            )
        );
    }

    [Fact]
    public void No_line_crashes_the_jar_or_reaches_another_site() =>
        Texts.ForAll(
            [
                "a=b",
                "=",
                ";",
                "; Domain=",
                ".",
                "b.co.uk",
                "co.uk",
                "uk",
                "; Max-Age=",
                "-",
                "99999999999999999999",
                "; Expires=",
                "31 Feb 9999 ",
                "1:2:3",
                "; Path=",
                "/",
                "\0",
                " ",
            ],
            line =>
            {
                var jar = new CookieJar(In2015);
                jar.Receive(line, WebUrl.Parse("http://a.b.co.uk/"));
                Assert.Empty(jar.For("http://other.co.uk/"));
            }
        );

    private static JsonElement.ArrayEnumerator Cases(string file) =>
        JsonElement
            .Parse(
                File.ReadAllText(Needs.Shared($"data/http-state/{file}")),
                new() { CommentHandling = JsonCommentHandling.Skip }
            )
            .EnumerateArray();

    private sealed class JarSpider : Spider
    {
        protected override async IAsyncEnumerable<Request> StartRequests()
        {
            Cookies.Set(Arg("url"), "mine", "2");
            yield return new Request(Arg("url"));
        }

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return new { sent = response.Text, now = Cookies.For(response.Url) };
        }
    }
}
