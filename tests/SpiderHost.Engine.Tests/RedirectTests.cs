using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

public class RedirectTests : TestCrawl
{
    [Theory]
    [InlineData(301, "GET", "")]
    [InlineData(302, "GET", "")]
    [InlineData(303, "GET", "")]
    [InlineData(307, "POST", "1")]
    [InlineData(308, "POST", "1")]
    public async Task A_POST_is_followed_as_a_browser_does(int status, string method, string body)
    {
        Site.On("/", Reply.Redirect("/next", status)).On("/next", "");
        await Run(
            new PlainSpider(
                page => new
                {
                    first = page.Request.Url,
                    page.Redirects,
                    page.Url,
                },
                new Request(Site.Url()).WithJson(1)
            )
        );
        Assert.Equal((method, body), (Site.Last("/next").Method, Site.Last("/next").Body));
        AssertItems($"{{'first':'/','Redirects':[{{'Url':'/','Status':{status}}}],'Url':'/next'}}");
    }

    [Theory]
    [InlineData("/caf\u00c3\u00a9", "/caf%C3%A9")]
    [InlineData("/caf\u00e9", "/caf%E9")]
    [InlineData("a b?q=%4a", "/a%20b?q=%4a")]
    public async Task A_location_keeps_its_bytes(string location, string target)
    {
        Site.On("/", Reply.Redirect(location)).On("*", "");
        await Get(["/"]);
        Assert.Equal(["/", target], Site.Targets);
    }

    [Fact]
    public async Task Credentials_stay_behind_on_the_way_to_another_origin()
    {
        using var other = new TestSite("127.0.0.2").On("*", "");
        Site.On("/", Reply.Redirect("/same")).On("/same", Reply.Redirect($"///{other.Origin["http://".Length..]}/p"));
        var request = new Request(Site.Url().Replace("//", "//user:pw@"))
            .WithHeader("X-Mine", "1")
            .WithHeader("Cookie", "c=1")
            .WithHeader("Accept", "a/b");
        await Get([request], """DefaultRequestHeaders={"X-Api-Key": "k"}""");

        string[] secret = ["Authorization", "X-Mine", "Cookie", "X-Api-Key"];
        Assert.All(secret, name => Assert.NotNull(Site.Last("/same")[name]));
        Assert.All(other.Visits, visit => Assert.All(secret, name => Assert.Null(visit[name])));
        Assert.Equal("a/b", other.Last("/p")["Accept"]);
    }

    [Fact]
    public async Task A_page_may_redirect_to_itself_to_set_a_cookie_but_a_loop_ends()
    {
        Site.On("/", visit => visit["Cookie"] switch
                {
                    null => Reply.Redirect("/").With("Set-Cookie: s=1"),
                    "s=1" => Reply.Redirect("/").With("Set-Cookie: s=2"),
                    var cookie => cookie,
                })
            .On("/loop", Reply.Redirect("/loop"));
        await Get(["/", "/loop"]);
        AssertItems("{'text':'s=2'}");
        Assert.Equal((FailureKind.RedirectLoop, 21), (Assert.Single(Report.Failures).Kind, Site.Count("/loop")));
    }

    [Theory]
    [InlineData("""<meta content="0; URL=/next" http-equiv="refresh">""", null, "/next")]
    [InlineData("""<base href=/app/><META HTTP-EQUIV=REFRESH CONTENT="5,url='go'">""", null, "/app/go")]
    [InlineData("", "Refresh: 0;url=/next", "/next")]
    [InlineData("""<noscript><meta http-equiv=refresh content="0;url=/next"></noscript>""", null, "/")]
    [InlineData("""<!-- <meta http-equiv=refresh content="0;url=/next"> -->""", null, "/")]
    [InlineData("""<meta http-equiv=refresh content="900;url=/logout">""", null, "/")]
    [InlineData("""<meta http-equiv=refresh content="5;url=/">""", null, "/")]
    [InlineData("""<meta http-equiv=refresh content="0;url=file:///etc/hosts">""", null, "/")]
    [InlineData("""<script>window.location.href = "/next";</script>""", null, "/")]
    public async Task A_refresh_is_followed_where_a_browser_would_leave(string html, string? header, string end)
    {
        Site.On("/", ((Reply)html).With(header is null ? [] : [header])).On("*", "");
        await Run(page => new { page.Url });
        AssertItems($"{{'Url':'{end}'}}");
    }

    [Theory]
    [InlineData("""location = "/next" """, "/next")]
    [InlineData("<!--\nwindow.location.replace('\\/next');", "/next")]
    [InlineData("""if (old) location = "/next";""", "/")]
    [InlineData("""location = "/next" + id;""", "/")]
    public async Task A_plain_script_is_followed_on_request(string script, string end)
    {
        Site.On("/", $"<script>{script}</script>").On("*", "");
        await Run(page => new { page.Url }, "ScriptRedirectEnabled=true");
        AssertItems($"{{'Url':'{end}'}}");
    }

    [Fact]
    public async Task A_request_can_opt_out_of_redirects_retries_and_cookies_and_ask_for_statuses()
    {
        Site.On("/", ((Reply)"").With("Set-Cookie: s=1"))
            .On("/302", Reply.Redirect("/"))
            .On("/500", Reply.Status(500))
            .On("/418", Reply.Status(418));
        await Run(
            page =>
                page.Depth > 0
                    ? new { page.Status }
                    : new[]
                    {
                        page.Follow("/302") with
                        {
                            DontRedirect = true,
                        },
                        page.Follow("/500") with
                        {
                            DontRetry = true,
                            AllowAllStatuses = true,
                        },
                        page.Follow("/404") with
                        {
                            DontUseCookies = true,
                            AllowedStatuses = [404],
                        },
                        page.Follow("/418"),
                    },
            "HTTPERROR_ALLOWED_CODES=418"
        );
        AssertItems("{'Status':302}", "{'Status':500}", "{'Status':404}", "{'Status':418}");
        Assert.Equal((1, null, "s=1"), (Site.Count("/500"), Site.Last("/404")["Cookie"], Site.Last("/418")["Cookie"]));
        Assert.Equal(ExitCode.Finished, Report.ExitCode);
    }

    [Fact]
    public async Task A_redirect_never_leads_to_a_local_file()
    {
        Site.On("/", Reply.Redirect($"file://{Folder.Write("private.txt", "secret")}"));
        await Get(["/"]);
        Assert.Equal((FailureKind.Refused, 0), (Assert.Single(Report.Failures).Kind, Items.Length));
    }
}
