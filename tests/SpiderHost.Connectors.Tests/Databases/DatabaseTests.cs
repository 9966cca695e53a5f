namespace SpiderHost.Connectors.Tests.Databases;

public class DatabaseTests : UserFolder
{
    private DatabaseServer? _server;
    private string _target;

    public DatabaseTests() =>
        Write(
            "spiders/uk/my-shop.csx",
            """
            class Given : Spider
            {
                protected override IEnumerable<string> StartUrls => [Arg("url")];
                protected override async IAsyncEnumerable<object> Parse(Response response)
                { yield return response.Json; }
            }
            """
        );

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    [InlineData("mysql")]
    public async Task Tables_are_made_widened_upserted_given_children_and_filled_as_the_user_made_them(string scheme)
    {
        _server = scheme == "sqlite" ? null : Own(await DatabaseServer.Start(scheme));
        _target = _server?.Url.Replace("@", $":{DatabaseServer.Password}@") ?? "out.sqlite";

        await Send(
            "-o",
            "",
            """[{"id": 1, "n": 2, "ok": true, "day": "2026-01-02", "none": null,"""
                + """ "x\"; DROP TABLE y; --`?": "it's 😀"}]"""
        );
        await Send("-o", "", """[{"id": "007", "n": 1.5, "ok": "maybe", "day": "soon", "N": [1], "row_id": 9}]""");
        Assert.Equal(
            ["1|1|true|2026-01-02|NULL|it's 😀", "2|007|maybe|soon|NULL|NULL"],
            await Query(
                """SELECT row_id, id, ok, day, "none", "x""; DROP TABLE y; --`?" FROM uk_my_shop ORDER BY row_id"""
            )
        );
        Assert.Equal(["3.5"], await Query("SELECT sum(n) FROM uk_my_shop"));

        const string Options = "?table=t&key=sku&children=tags,reviews";
        await Send(
            "-o",
            Options,
            """[{"sku": "a", "p": 1, "tags": ["x", "y"]}, {"sku": "A", "p": 2, "reviews": [{"stars": 5}]}]"""
        );
        await Send(
            "-o",
            Options,
            """[{"sku": "a", "p": 3, "tags": ["z"]}, {"sku": "b", "p": 4}, {"sku": "b", "p": 5}]"""
        );
        Assert.Equal(["a|3", "A|2", "b|5"], await Query("SELECT sku, p FROM t ORDER BY row_id"));
        Assert.Equal(["a|z"], await Query("SELECT sku, value FROM t JOIN t_tags ON parent_id = t.row_id"));
        Assert.Equal(["A|5"], await Query("SELECT sku, stars FROM t JOIN t_reviews ON parent_id = t.row_id"));

        await Query(
            "CREATE TABLE mine (title varchar(20), price integer, origin varchar(9) DEFAULT 'web'); "
                + "INSERT INTO mine (title) VALUES ('old')"
        );
        var run = await Send("-O", "?table=mine", """[{"Title": "t", "price": "12", "other": 1}]""");
        Assert.Equal(["t|12|web"], await Query("SELECT * FROM mine"));
        Assert.Contains("no column other", run.Errors);
        Assert.All(Directory.GetFiles(this[".spiderhost"], "*", SearchOption.AllDirectories), file =>
            Assert.DoesNotContain("ss#word", File.ReadAllText(file))
        );

        await Query(
            "CREATE TABLE starts (name varchar(9), link varchar(99)); INSERT INTO starts VALUES ('first', "
                + $"'{Site.Url()}')"
        );
        var started = await Start("run uk/my-shop -a", $"url=@{_target}", "-s", "StartQuery=SELECT * FROM starts")
            .Exit();
        Assert.Equal(["""{"name":"first","Title":"t","price":"12","other":1}"""], started.Lines);
    }

    [Theory]
    [InlineData("postgres://u:hush@127.0.0.1:PORT/db", "Cannot write to postgres://127.0.0.1")]
    [InlineData("mysql://u:hush@127.0.0.1:PORT/db", "Cannot write to mysql://127.0.0.1")]
    [InlineData("postgres://u:hush@127.0.0.1:PORT", "needs a host and a database")]
    [InlineData("oracle://u:hush@127.0.0.1:PORT/db", "Use postgres://, mysql://")]
    public async Task A_bad_target_fails_before_the_crawl(string target, string message)
    {
        var run = await Run(
            $"run uk/my-shop -a url={Site.Url()} -o {target.Replace("PORT", $"{ChildProcess.FreePort()}")}",
            exitCode: 2
        );
        Assert.Contains(message, run.Errors);
        Assert.DoesNotContain("hush", run.Errors);
        Assert.Empty(Site.Visits);
    }

    [Theory]
    [InlineData("postgres")]
    [InlineData("mysql")]
    public async Task An_untrusted_run_spoils_no_table_and_retried_pages_replace_their_rows(string scheme)
    {
        _server = Own(await DatabaseServer.Start(scheme));
        Variables["PGPASSWORD"] = Variables["MYSQL_PWD"] = DatabaseServer.Password;
        var shop = new TestShop(Site, products: 10);
        Write(
            "spiders/s.json",
            TestShop.Json.Replace("\"title\": \"a\"", """ "title": "a", "tags": { "query": "a", "list": true } """)
        );
        await Query("CREATE TABLE mine (title varchar(20), sku varchar(9), origin varchar(9) DEFAULT 'web')");
        var (url, start) = (_server.Url, $"run s -a url={Site.Url()}");
        var guarded = $"-O {url}?table=replaced -o {url}?table=keyed&key=title";
        await Run($"{start} {guarded}");

        shop.Fault = (visit, _) =>
            TestShop.ProductOf(visit) switch
            {
                < 4 => Reply.Status(404),
                9 => TestShop.InTemplate("<h1>Product 9</h1><p class=sku>S9</p>"),
                _ => (Reply)null,
            };
        await Run(
            $"{start} {guarded} -o {url}?table=added -o {url}?table=parent&children=tags -o {url}?table=mine",
            exitCode: 1
        );
        foreach (var table in new[] { "replaced", "keyed" })
            Assert.Equal(["10|10"], await Query($"SELECT count(*), count(price) FROM {table}"));

        shop.Heal();
        Assert.DoesNotContain("To correct", (await Run("resume --failed")).Errors);
        foreach (var table in new[] { "replaced", "keyed", "added", "parent" })
            Assert.Equal(["10|10|9"], await Query($"SELECT count(*), count(sku), count(price) FROM {table}"));
        Assert.Equal(["10|10"], await Query("SELECT count(*), count(sku) FROM mine"));
        Assert.Equal(["10"], await Query("SELECT count(*) FROM parent_tags"));
    }

    [Fact]
    public async Task A_refused_item_makes_a_run_and_an_export_exit_with_1_and_is_named()
    {
        await Query("CREATE TABLE uk_my_shop (n int CHECK (n > 0))");
        Site.On("/", Reply.Json("""[{"n": 1}, {"n": -1}, {"n": 2}]"""));
        var run = await Run($"run uk/my-shop -a url={Site.Url()} -o out.sqlite", exitCode: 1);
        var file = Path.GetFileName(Assert.Single(Directory.GetFiles(this[".spiderhost/refused"])));
        Assert.Contains("""refused item 2, {"n":-1}""", run.Errors);
        Assert.Contains(file, run.Errors);
        Assert.DoesNotContain("To go on", run.Errors);
        Assert.Contains("Exported 2 items", (await Run("export -o out.sqlite", exitCode: 1)).Errors);
        Assert.Equal(["1", "2", "1", "2"], await Query("SELECT n FROM uk_my_shop"));
    }

    private async Task<ChildProcess> Send(string option, string options, string items)
    {
        Site.On("/", Reply.Json(items));
        var run = await Start($"run uk/my-shop -a url={Site.Url()} -s MaxFillRateDrop=1", option, _target + options)
            .Exit();
        Assert.DoesNotContain("ss#word", run.Errors);
        return run;
    }

    private Task<string[]> Query(string sql) =>
        _server?.Query(sql)
        ?? Python(
            """
            import sqlite3, sys
            db, sql = sqlite3.connect('out.sqlite'), sys.argv[1]
            for row in (db.execute(sql) if sql.startswith('SELECT') else db.executescript(sql)):
                print('|'.join('NULL' if value is None else str(value) for value in row))
            """,
            sql
        );
}
