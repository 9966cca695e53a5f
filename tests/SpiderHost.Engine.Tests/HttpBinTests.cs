namespace SpiderHost.Engine.Tests;

public class HttpBinTests : TestCrawl
{
    [Fact]
    public async Task Redirects_auth_cookies_and_encodings_work_against_httpbin()
    {
        Needs.Path("/usr/lib/python3/dist-packages/httpbin", "Debian's python3-httpbin");
        var port = ChildProcess.FreePort();
        using var server = await new ChildProcess(
            "/usr/bin/python3",
            ["-m", "httpbin.core", "--port", $"{port}", "--host", "127.0.0.1"]
        ).Listening(port);
        var answers = new Dictionary<string, string>();
        await Run(new BinSpider($"http://127.0.0.1:{port}", answers));
        Assert.Equal(
            new Dictionary<string, string>
            {
                ["/redirect/5"] = "5",
                ["/absolute-redirect/2"] = "2",
                ["/redirect-to?url=/post&status_code=307"] = "1",
                ["/cookies/set?a=1"] = "1",
                ["/cookies/delete?a="] = "none",
                ["/basic-auth/u/p"] = "u",
                ["/bearer"] = "t",
                ["/gzip"] = "true",
                ["/deflate"] = "true",
                ["/brotli"] = "true",
                ["/base64/4oiu"] = "∮",
                ["/redirect/21"] = "RedirectLoop",
                ["/basic-auth/u/other"] = "Status",
            }.Select(answer => $"{answer}"),
            answers.Select(answer => $"{answer}")
        );
    }

    private sealed class BinSpider(string origin, Dictionary<string, string> answers) : Spider
    {
        protected override IEnumerable<Credential> Credentials => [Credential.Basic(origin, "u", "p")];

        protected override async IAsyncEnumerable<Request> StartRequests()
        {
            await Ask("/redirect/5", page => $"{page.Redirects.Count}");
            await Ask("/absolute-redirect/2", page => $"{page.Redirects.Count}");
            await Ask("/redirect-to?url=/post&status_code=307", At("$.json.a"), request =>
                request.WithJson(new { a = 1 })
            );
            await Ask("/cookies/set?a=1", At("$.cookies.a"));
            await Ask("/cookies/delete?a=", At("$.cookies.a"));
            await Ask("/basic-auth/u/p", At("$.user"));
            await Ask("/bearer", At("$.token"), request => request.WithHeader("Authorization", "Bearer t"));
            await Ask("/gzip", At("$.gzipped"));
            await Ask("/deflate", At("$.deflated"));
            await Ask("/brotli", At("$.brotli"));
            await Ask("/base64/4oiu", page => page.Text);
            await Ask("/redirect/21", At("$"));
            await Ask("/basic-auth/u/other", At("$"));
            yield break;
        }

        private static Func<Response, string> At(string path) => page => page.JsonPath(path).Get("none");

        private async Task Ask(string target, Func<Response, string> read, Func<Request, Request>? change = null)
        {
            try
            {
                var request = new Request(origin + target);
                answers[target] = read(await Fetch(change?.Invoke(request) ?? request));
            }
            catch (FetchException error)
            {
                answers[target] = $"{error.Failure.Kind}";
            }
        }
    }
}
