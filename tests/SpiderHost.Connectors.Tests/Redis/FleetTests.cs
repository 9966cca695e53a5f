using System.Collections.Concurrent;
using System.Diagnostics;

namespace SpiderHost.Connectors.Tests.Redis;

public class FleetTests : UserFolder
{
    private const string Titles = """{ "startUrl": "{url}", "detailUrl": "a", "onDetailPage": { "title": "h1" } }""";

    private RedisProcess _redis;

    private string Job => _redis.Url("job");

    [Fact]
    public async Task Three_workers_share_the_shop_through_a_kill_a_freeze_and_a_restart_of_Redis()
    {
        await Python(
            "import runpy, sys; sys.argv = sys.argv[1:]; runpy.run_path(sys.argv[0], run_name='__main__')",
            Needs.Bench("make_shop.py"),
            this["site"],
            "600"
        );
        var expected = await Canonical("site/expected.jsonl");
        CopyExample("shop.csx");
        await Run("list");
        await StartRedis();
        var command =
            $"run shop -a url={await Nginx(this["site"])}/shop/page-1.html --job {Job} -o all.sqlite -s "
            + "DOWNLOAD_DELAY=0.02 -s WorkerLease=3";
        var (killed, frozen, third) = (Start(command), Start(command), Start(command));
        await Wait.Until(async () =>
            (await _redis.Command("XINFO", "CONSUMERS", "spiderhost:{job}:hand", "workers")).Count(word =>
                word == "name"
            ) == 3
        );

        await killed.Signal("KILL");
        await frozen.Signal("STOP");
        await Wait.Until(async () =>
            !(await _redis.Command("XPENDING", "spiderhost:{job}:hand", "workers")).Any(word =>
                word.Contains($"-{frozen.Id}-")
            )
        );
        await frozen.Signal("CONT");
        _redis.Kill();
        await third.Says("Lost Redis");
        await _redis.Start();
        await Task.WhenAll(frozen.Exit(), third.Exit());

        await Run($"export {Job} -O items.jsonl");
        Assert.Equal(expected, await Canonical("items.jsonl"));
        await Run(command);
        Assert.Equal(
            ["(600, 600)"],
            await Python(
                "import sqlite3; print(sqlite3.connect('all.sqlite').execute('select count(*), "
                    + "count(distinct sku) from shop').fetchone())"
            )
        );
        Assert.Matches(@"state +finished\n(?s).*fill_rate/sku +100%", (await Run($"jobs {Job}")).Output);
        await Run($"jobs {Job} --delete");
        Assert.Empty(await _redis.Command("KEYS", "*"));
    }

    [Fact]
    public async Task The_sites_own_log_shows_that_the_delay_and_a_pause_hold_for_the_whole_fleet()
    {
        var (arrivals, clock) = (
            new ConcurrentQueue<(string Agent, double Time, bool IsRefused)>(),
            Stopwatch.StartNew()
        );
        var isRefused = false;
        Site.On("/", Links(60))
            .On("*", visit =>
            {
                var refuses = arrivals.Count >= 30 && !Interlocked.Exchange(ref isRefused, true);
                arrivals.Enqueue((visit["User-Agent"], clock.Elapsed.TotalSeconds, refuses));
                return refuses ? Reply.Status(429, "Retry-After: 3") : "<h1>x</h1>";
            });
        await Task.WhenAll(
            (await Workers(3, worker => $"-s DOWNLOAD_DELAY=0.2 -s USER_AGENT={worker}")).Select(worker =>
                worker.Exit()
            )
        );

        // A busy machine may hold one request up on its way, so the gaps are judged ten at a time.
        var log = arrivals.ToList();
        Assert.True(log.DistinctBy(each => each.Agent).Count() > 1);
        Assert.All(log.Zip(log.Skip(10)), pair =>
            Assert.InRange(pair.Second.Time - pair.First.Time, 1.4, double.MaxValue)
        );
        var refusal = log.FindIndex(each => each.IsRefused);
        Assert.InRange(log[refusal + 4].Time - log[refusal].Time, 3, double.MaxValue);
    }

    [Fact]
    public async Task A_host_has_no_more_requests_at_once_than_one_worker_may_make_and_one_table_gets_each_item_once()
    {
        using var database = await DatabaseServer.Start("postgres");
        Variables["PGPASSWORD"] = DatabaseServer.Password;
        var (open, most) = (0, 0);
        Site.On("/", Links(150))
            .On("*", async visit =>
            {
                var now = Interlocked.Increment(ref open);
                lock (Site)
                    most = Math.Max(most, now);
                await Task.Delay(50);
                Interlocked.Decrement(ref open);
                return $"<h1>{visit.Path}</h1>";
            });
        await Task.WhenAll(
            (await Workers(3, _ => $"-s CONCURRENT_REQUESTS_PER_DOMAIN=2 -o {database.Url}")).Select(worker =>
                worker.Exit()
            )
        );
        Assert.InRange(most, 1, 2);
        Assert.Equal(["150|150"], await database.Query("SELECT count(*), count(DISTINCT title) FROM s"));
    }

    [Fact]
    public async Task One_worker_logs_in_for_all_and_State_is_shared()
    {
        Site.On("/login", Reply.Status(200, "Set-Cookie: id=1"))
            .On("/", Links(60))
            .On("*", visit => visit["Cookie"] == "id=1" ? "in" : "out");
        Write(
            "spiders/s.csx",
            """
            class S : Spider
            {
                protected override IEnumerable<string> StartUrls => [Arg("url")];
                protected override Task LogIn() => Fetch(new Request(Arg("url") + "login"));
                protected override bool IsLoggedOut(Response response) => response.Text == "out";
                protected override async IAsyncEnumerable<object> Parse(Response response)
                {
                    State.Increment("pages");
                    yield return response.FollowLinks("a");
                }
            }
            """
        );
        await Run("list");
        await Task.WhenAll((await Workers(3, _ => "-s DOWNLOAD_DELAY=0.05")).Select(worker => worker.Exit()));
        Assert.Equal((1, 1), (Site.Count("/login"), Site.Count("/")));
        Assert.Equal(["61"], await _redis.Command("HGET", "spiderhost:{job}:state", "pages"));
    }

    [Fact]
    public async Task Start_requests_outlast_their_worker_and_a_page_that_kills_workers_is_set_aside()
    {
        Site.On("*", "");
        Write(
            "spiders/s.csx",
            """
            class S : Spider
            {
                protected override async IAsyncEnumerable<Request> StartRequests()
                {
                    for (var n = 0; n < 600; n++)
                    {
                        if (n == 400 && !File.Exists("died"))
                        {
                            File.Create("died");
                            System.Diagnostics.Process.GetCurrentProcess().Kill();
                        }
                        yield return new Request($"{Arg("url")}{n}");
                    }
                }
                protected override async IAsyncEnumerable<object> Parse(Response response)
                {
                    if (response.Url.EndsWith("/500")) System.Diagnostics.Process.GetCurrentProcess().Kill();
                    yield return new { url = response.Url };
                }
            }
            """
        );
        await StartRedis();
        var deaths = 0;
        while ((await Start($"run s -a url={Site.Url()} --job {Job} -s WorkerLease=1").Exit(null)).ExitCode != 0)
            Assert.InRange(++deaths, 1, 4);
        Assert.Equal(599, Values((await Run($"export {Job}")).Lines, "url").Length);
        Assert.Matches("""/500","kind":"Crash""", Assert.Single((await Run($"jobs {Job} --failures")).Lines));
    }

    [Fact]
    public async Task A_limit_closes_the_run_and_resume_goes_on_in_a_cluster()
    {
        Site.On("/", Links(100)).On("*", visit => $"<h1>{visit.Path}</h1>");
        await StartRedis(
            "--cluster-enabled",
            "yes",
            "--cluster-port",
            $"{ChildProcess.FreePort()}",
            "--cluster-announce-ip",
            "127.0.0.1"
        );
        await _redis.Command("CLUSTER", "ADDSLOTSRANGE", "0", "16383");
        await Wait.Until(async () => (await _redis.Command("CLUSTER", "INFO"))[0].Contains("ok"));
        Write("spiders/s.json", Titles);
        var first = await Run($"run s -a url={Site.Url()} --job {Job} -s CLOSESPIDER_ITEMCOUNT=10");
        Assert.Contains($"spiderhost resume {Job}", first.Errors);
        Assert.Contains("--force", (await Run($"jobs {Job} --delete", exitCode: 2)).Errors);
        var second = await Run($"resume {Job} -s CLOSESPIDER_ITEMCOUNT=0");
        Assert.Equal(100, first.Lines.Concat(second.Lines).Count());
        await Run($"jobs {Job} --delete");
    }

    [Fact]
    public async Task TLS_a_password_and_a_database_number_are_options_and_the_password_is_not_shown()
    {
        Site.On("/", Links(1)).On("*", "<h1>x</h1>");
        await Shell(
            "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=127.0.0.1 -addext "
                + "subjectAltName=IP:127.0.0.1 -addext extendedKeyUsage=serverAuth"
        );
        var port = ChildProcess.FreePort();
        await StartRedis(
            "--tls-port",
            $"{port}",
            "--tls-cert-file",
            this["cert.pem"],
            "--tls-key-file",
            this["key.pem"],
            "--tls-auth-clients",
            "no",
            "--requirepass",
            "p@ss-word"
        );
        Write("spiders/s.json", Titles);
        var run = $"run s -a url={Site.Url()} --job rediss://";
        Assert.Contains(
            "REDIS_PASSWORD",
            (await Run($"{run}127.0.0.1:{port}/job?cacert=cert.pem", exitCode: 2)).Errors
        );
        Assert.Contains("Cannot connect", (await Run($"{run}:p%40ss-word@127.0.0.1:{port}/job", exitCode: 2)).Errors);
        Assert.DoesNotContain(
            "ss-word",
            (await Run($"{run}:p%40ss-word@127.0.0.1:{port}/job?cacert=cert.pem&db=3 -s LOG_LEVEL=Debug")).Errors
        );
        Assert.Equal(
            ["1"],
            await _redis.Command("--no-auth-warning", "-a", "p@ss-word", "-n", "3", "XLEN", "spiderhost:{job}:items")
        );
    }

    private static string Links(int count) =>
        string.Concat(Enumerable.Range(0, count).Select(n => $"<a href=/{n}>{n}</a>"));

    private Task<string[]> Canonical(string file) =>
        Python(
            "import json, sys; print(*sorted(json.dumps(json.loads(line)) for line in open(sys.argv[1])), sep='\\n')",
            file
        );

    private async Task StartRedis(params string[] options) => _redis = await Own(new RedisProcess(options)).Start();

    private async Task<List<ChildProcess>> Workers(int count, Func<int, string> options)
    {
        if (!File.Exists(this["spiders/s.csx"]))
            Write("spiders/s.json", Titles);
        await StartRedis();
        return
        [
            .. Enumerable
                .Range(1, count)
                .Select(worker => Start($"run s -a url={Site.Url()} --job {Job} {options(worker)}")),
        ];
    }

    [Fact]
    public async Task A_worker_that_joins_with_another_pace_is_warned()
    {
        Write("spiders/s.json", Titles);
        Site.On("*", "<a href=/1>1</a>");
        await StartRedis();
        var command = $"run s -a url={Site.Url()} --job {Job}";
        await Start($"{command} -s DownloadDelay=600").Says(" INF ");
        var joiner = Start(command);
        await joiner.Says("that pace will not hold");
        Assert.Contains("DownloadDelay=600", joiner.Errors);
    }
}
