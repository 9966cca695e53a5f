using System.Collections.Concurrent;
using System.Text;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

public class LoginTests : TestCrawl
{
    private const int Pages = 40;

    private readonly ConcurrentDictionary<string, string> _users = new();
    private int _served;

    public LoginTests()
    {
        Variables["PASSWORD"] = "right one";
        Site.On("/login", visit => visit.Method == "GET"
                    ? (
                        (Reply)
                            "<form method=post><input name=csrf value=t><input name=user><input type=password name=pw>"
                    ).With("Set-Cookie: s=anonymous")
                : visit.Body.Split('&') is ["csrf=t", var user, "pw=right+one"]
                && $"{Guid.NewGuid()}" is var id
                && _users.TryAdd($"s={id}", user[5..])
                    ? Reply.Redirect("/home").With($"Set-Cookie: s={id}")
                : Reply.Redirect("/login"))
            .On("/home", "")
            .On("/logout", "")
            .On("*", Page);
    }

    private Func<int, bool> ExpiresAt { get; set; } = _ => false;

    private int Logins => Site.Visits.Count(visit => visit.Method == "POST");

    [Fact]
    public async Task One_login_serves_all_the_requests_and_fetches_that_noticed()
    {
        ExpiresAt = served => served is 25 or 50;
        await Run(new MemberSpider(), "ConcurrentRequestsPerDomain=16");
        Assert.Equal((Pages, Pages, 3), (Items.Length, Items.Distinct().Count(), Logins));
        Assert.Equal(("/login", "/logout", ExitCode.Finished), (Site.Targets[0], Site.Targets[^1], Report.ExitCode));
    }

    [Fact]
    public async Task A_login_that_keeps_failing_ends_the_job_with_its_requests_still_queued()
    {
        Variables["PASSWORD"] = "wrong one";
        await Run(new MemberSpider());
        Assert.Equal((3, Pages, 0), (Logins, Report.Queued, Report.Failures.Count));
        Assert.StartsWith("The login failed 3 times in a row", Report.Problems[0]);

        Variables["PASSWORD"] = "right one";
        await Run(new MemberSpider());
        Assert.Equal(Pages, Items.Length);
    }

    [Fact]
    public async Task A_missing_secret_says_how_to_set_it()
    {
        Variables.Clear();
        Assert.Contains(
            "PASSWORD=...",
            (await Assert.ThrowsAsync<MissingArgumentException>(() => Run(new MemberSpider()))).Message
        );
    }

    [Fact]
    public async Task One_page_that_always_looks_logged_out_fails_alone()
    {
        Site.On($"/{Pages - 1}", "<input type=password>");
        await Run(new MemberSpider(), "ConcurrentRequests=1");
        Assert.Equal(
            (Pages - 1, FailureKind.Login, true),
            (Items.Length, Assert.Single(Report.Failures).Kind, Report.IsFinished)
        );
    }

    [Fact]
    public async Task Each_named_session_logs_in_as_its_own_user()
    {
        await Run(new TwoUsersSpider());
        AssertItems("{'user':'ann'}", "{'user':'bob'}");
    }

    [Fact]
    public async Task Credentials_go_to_their_own_origin_only_and_into_no_URL()
    {
        using var other = new TestSite("127.0.0.2").On("*", "");
        Site.On("/", $"<a href={other.Url()}>");
        await Run(
            new SigningSpider(origin =>
                [
                    Credential.Basic(origin, "u", "é"),
                    Credential.ApiKey(origin, "X-Key", "k1"),
                    Credential.ApiKeyInQuery(origin, "key", "k 2"),
                ]
            )
        );
        var signed = Site.Last("/");
        Assert.Equal(
            ($"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes("u:é"))}", "k1", "k 2"),
            (signed["Authorization"], signed["X-Key"], signed.Query("key"))
        );
        Assert.Equal(
            (null, null, $"{Site.Origin}/"),
            (other.Last("/")["Authorization"], other.Last("/")["X-Key"], other.Last("/")["Referer"])
        );
        AssertItems("{'Url':'/'}", $"{{'Url':'{other.Url()}'}}");
    }

    [Fact]
    public async Task An_OAuth_token_is_shared_and_renewed_when_it_is_refused_or_runs_out()
    {
        var clock = new Microsoft.Extensions.Time.Testing.FakeTimeProvider();
        Clock = clock;
        var issued = 0;
        Site.On("/token", visit =>
                visit["Authorization"] == "Basic aWQ6c2VjcmV0"
                && visit.Body == "grant_type=client_credentials&scope=read"
                    ? Reply.Json($$"""{"access_token": "token-{{++issued}}", "expires_in": 100}""")
                    : Reply.Status(401)
            )
            .On("/", "<a href=/a></a><a href=/b></a>")
            .On("/b", "")
            .On("/c", "")
            .On("/a", visit => visit["Authorization"] == "Bearer token-1" ? Reply.Status(401) : "<a href=/slow>")
            .On("/slow", _ =>
            {
                clock.Advance(TimeSpan.FromSeconds(95));
                return "<a href=/c>";
            });
        await Run(new SigningSpider(origin => [Credential.OAuth(origin, $"{origin}token", "id", "secret", "read")]));
        Assert.Equal(
            (5, "Bearer token-2", "Bearer token-3"),
            (Items.Length, Site.Last("/slow")["Authorization"], Site.Last("/c")["Authorization"])
        );
    }

    [Fact]
    public async Task A_secret_is_stored_as_its_name_and_a_page_cannot_ask_for_it()
    {
        Variables["KEY"] = "s3cr&t é";
        Site.On("/", "<a href='/?\u0001aKEY\u0001--secret-KEY--'>").On("/api", Reply.Status(404));
        await Run(new KeySpider(), "CloseSpiderPageCount=1", "RobotsTxtObey=false");
        await Run(new KeySpider());
        Assert.Equal(("s3cr&t é", "k=s3cr%26t+%C3%A9"), (Site.Last("/api").Query("k"), Site.Last("/api").Body));
        Assert.Equal(Site.Url("/api?k=--secret-KEY--"), Assert.Single(Report.Failures).FirstUrl);
        Assert.Single(Site.Targets, target => target.Contains("s3cr"));
        Assert.DoesNotContain("s3cr", Folder.Read("job/job.db"));
    }

    private Reply Page(Visit visit)
    {
        lock (_users)
        {
            if (!_users.TryGetValue(visit["Cookie"] ?? "", out var user))
                return Reply.Redirect("/login");
            if (ExpiresAt(++_served))
                _users.Clear();
            return user;
        }
    }

    private sealed class MemberSpider : Spider
    {
        protected override IEnumerable<string> StartUrls => Enumerable.Range(0, Pages).Select(n => $"{Arg("url")}{n}");

        protected override Task LogIn() => LogInAs("ann");

        protected override Task LogOut() => Fetch(new Request($"{Arg("url")}logout"));

        protected override bool IsLoggedOut(Response response) => response.Css("input[type=password]").Count > 0;

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return new { response.Url, user = (await Fetch(response.Follow("/extra"))).Text };
        }

        private async Task LogInAs(string user) =>
            await Fetch(
                (await Fetch(new Request($"{Arg("url")}login")))
                    .Form()
                    .Set("user", user)
                    .Set("pw", Secret("PASSWORD"))
                    .Submit()
            );
    }

    private sealed class TwoUsersSpider : Spider
    {
        protected override IAsyncEnumerable<Request> StartRequests() =>
            new[] { "ann", "bob" }
                .Select(name => new Request($"{Arg("url")}me") { Session = name })
                .ToAsyncEnumerable();

        protected override async Task LogIn(string session) =>
            await Fetch(
                (await Fetch(new Request($"{Arg("url")}login")))
                    .Form()
                    .Set("user", session)
                    .Set("pw", Secret("PASSWORD"))
                    .Submit()
            );

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return new { user = response.Text };
        }
    }

    private sealed class SigningSpider(Func<string, Credential[]> credentials) : RootSpider
    {
        protected override IEnumerable<Credential> Credentials => credentials(Arg("url"));

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return new { response.Url };
            yield return response.FollowLinks("a");
        }
    }

    private sealed class KeySpider : RootSpider
    {
        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return response.Depth > 0
                ? null
                : response.Follow("/api").WithQuery("k", Secret("KEY")).WithFormData(new { k = Secret("KEY") });
            yield return response.FollowLinks("a");
        }
    }
}
