namespace SpiderHost.Cli.Tests;

public class ExampleTests : UserFolder
{
    [Fact]
    public async Task Init_then_the_shop_on_the_practice_site()
    {
        Write("spiders/quotes.csx", "// mine");
        await Run("init");
        Assert.Equal("// mine", Read("spiders/quotes.csx"));
        Assert.All(Lines(".spiderhost/editor/script.rsp").Where(line => line[1] == 'r'), line =>
            Assert.True(File.Exists(line[4..^1]))
        );
        Assert.True(File.Exists(this[".spiderhost/editor/SpiderHost.xml"]));

        var run = await Run("run shop --demo");
        Assert.Equal(30, run.Lines.Distinct().Count());
        Assert.Contains(
            """{"title":"Oak lamp","price":"£5.00","sku":"P001","stock":"0","description":"A well-made """
                + """lamp for everyday use."}""",
            run.Lines
        );
        Assert.Matches(@"shop finished in .*: 30 items, 33 pages, 0 failed\n +Output: +standard output$", run.Errors);
    }

    [Fact]
    public async Task Tenders_go_through_the_form_and_the_hidden_next_link()
    {
        CopyExample("tenders.csx");
        var run = await Run("run tenders --demo -O t.csv -o t.jsonl");
        Assert.DoesNotContain("WRN", run.Errors);
        Assert.Equal((16, "region,title,budget,closes,notice,tags"), (Lines("t.csv").Length, Lines("t.csv")[0]));
        Assert.Matches(
            """{"region":"south","title":"Bus shelters","budget":120000"""
                + ""","closes":"2027-03-10","notice":"http://.*/tenders/notices/10.pdf","tags":\["works","south"]}""",
            Read("t.jsonl")
        );
    }

    [Fact]
    public async Task Members_logs_in_again_as_its_session_expires_and_its_password_is_stored_nowhere()
    {
        CopyExample("members.csx");
        Write(".env", "MEMBERS_PASSWORD=open sesame");
        var run = await Run("run members --demo --stats stats.json -s LOG_LEVEL=DEBUG -s HTTPCACHE_ENABLED=true");
        Assert.Equal(12, run.Lines.Distinct().Count());
        Assert.Contains("""{"Number":"Order 12","Parcels":1}""", run.Lines);
        Assert.Matches("""{"failed":"http.*/orders/7/","status":404}""", run.Output);
        Assert.Contains("logging in again", run.Errors);
        Assert.All(
            Directory
                .GetFiles(this[".spiderhost"], "*", SearchOption.AllDirectories)
                .Select(File.ReadAllText)
                .Append(run.Errors),
            text => Assert.DoesNotContain("sesame", text)
        );

        Site.On("/login", "<form method=post>")
            .On("/", visit => $"logins: {Site.Visits.Count(each => each.Method == "POST")}");
        Assert.Equal(
            "logins: 1",
            (await Run($"fetch {Site.Url()} --spider members -a login={Site.Url("/login")}")).Output
        );

        Write(".env", "MEMBERS_PASSWORD=wrong");
        Assert.Contains("The login failed 3 times in a row", (await Run("run members --demo", exitCode: 1)).Errors);
    }

    [Fact]
    public async Task The_manual_spider_finds_every_page_of_the_PostgreSQL_manual()
    {
        Needs.Path("/usr/share/doc/postgresql-doc-15/html", "Debian's postgresql-doc-15");
        CopyExample("manual.csx");
        var run = await Run($"run manual -a url={await Nginx(Root)}/postgresql/index.html");
        Assert.InRange(run.Lines.Length, 1100, int.MaxValue);
        Assert.Equal(
            Directory.GetFiles("/usr/share/doc/postgresql-doc-15/html", "*.html").Select(Path.GetFileName).Order(),
            Values(run.Lines, "url").Select(Path.GetFileName).Order()
        );
    }

    [Fact]
    public async Task A_MasterSpider_reads_every_SQL_command()
    {
        var index = Needs.Path("/usr/share/doc/postgresql-doc-15/html/sql-commands.html", "Debian's postgresql-doc-15");
        Write(
            "spiders/sql.csx",
            """
            class Sql : MasterSpider
            {
                protected override Site Site => new()
                {
                    StartUrl = Arg("url"),
                    Lines = "dl.toc dt",
                    OnLine = { ["name"] = ".refentrytitle", ["purpose"] = Field.Of(".refpurpose").Re("— (.*)") },
                    DetailUrl = "a",
                    OnDetailPage = { ["synopsis"] = Field.Of(".refsynopsisdiv pre").Required() },
                };
            }
            """
        );
        var run = await Run($"run sql -a url={await Nginx(Root)}/postgresql/sql-commands.html");
        Assert.InRange(run.Lines.Length, 180, int.MaxValue);
        Assert.Equal(File.ReadAllText(index).Split("class=\"refpurpose\"").Length - 1, run.Lines.Length);
        Assert.Contains(
            """{"name":"ABORT","purpose":"abort the current transaction","synopsis":"ABORT """
                + """[ WORK | TRANSACTION ] [ AND [ NO ] CHAIN ]"}""",
            run.Lines
        );
        Assert.DoesNotContain("null", Values(run.Lines, "purpose"));
    }

    [Fact]
    public async Task Books_and_quotes_read_the_saved_pages()
    {
        var origin = await Nginx(Needs.Shared("data/toscrape"));
        CopyShipped("books.csx");
        CopyShipped("quotes.csx");

        // Only one book's page was saved, and no second listing page.
        var books = await Run($"run books -a url={origin}/books/index.html -s MAX_FAILED_SHARE=1");
        Assert.Equal(20, books.Lines.Length);
        Assert.Matches(
            """{"title":"A Light in the Attic","price":51.77,"rating":"Three","""
                + """.*"category":"Poetry","upc":"a897fe39b1053632","stock":22,""",
            books.Output
        );
        Assert.Contains("19 x partial items", books.Errors);

        var quotes = await Run($"run quotes -a url={origin}/quotes/page-1.html -s MAX_FAILED_SHARE=1");
        Assert.Equal(10, quotes.Lines.Length);
        Assert.EndsWith(
            """
            "author":"Albert Einstein","tags":["change","deep-thoughts","thinking","world"]}
            """,
            quotes.Lines[0]
        );
    }

    [Fact]
    public async Task The_shop_of_ten_thousand_products_gives_exactly_the_expected_items()
    {
        await Own(new ChildProcess(Needs.Program("python3", "python3"), [Needs.Bench("make_shop.py"), this["site"]]))
            .Exit();
        CopyExample("shop.csx");
        await Run($"run shop -a url={await Nginx(this["site"])}/shop/page-1.html -O shop.jsonl");

        string[] Normalized(string file) =>
            [.. Lines(file).Select(line => System.Text.Json.Nodes.JsonNode.Parse(line).ToJsonString()).Order()];
        Assert.Equal(10_000, Lines("shop.jsonl").Length);
        Assert.Equal(Normalized("site/expected.jsonl"), Normalized("shop.jsonl"));
    }
}
