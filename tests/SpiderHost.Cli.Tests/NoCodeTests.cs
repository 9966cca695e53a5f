namespace SpiderHost.Cli.Tests;

public class NoCodeTests : UserFolder
{
    [Fact]
    public async Task The_JSON_example_gives_what_the_script_gives_and_the_sheet_runs()
    {
        Array.ForEach(["shop.csx", "shop-rules.json", "shop-sheet.xsl"], CopyExample);
        Assert.Equal((await Run("run shop --demo")).Lines.Order(), (await Run("run shop-rules --demo")).Lines.Order());
        var sheet = await Run("run shop-sheet --demo");
        Assert.Equal(10, sheet.Lines.Length);
        Assert.Contains("""{"price":"£5.00","title":"Oak lamp","sku":"P001"}""", sheet.Lines);
    }

    [Fact]
    public async Task JSON_has_containers_sections_modifiers_includes_settings_and_outputs()
    {
        Site.On(
            "/?q=a%26b",
            """
            <h1>T</h1><section><h2>Mon</h2><p><i>1</i><i>2,5</i><i>3</i><u>on 01/02/2026</u><a href=/x>x</a></section>
            <dl><dt>k<dd>v</dl>
            """
        );
        Write(
            "spiders/_part.json",
            """{ "day": "nope", "date": { "query": "u", "regex": "\\d{2}/.*", "date": "dd/MM/yyyy" } }"""
        );
        Write(
            "spiders/s.json",
            """
            {
              "startUrl": "{url}?q={q=a&b}", // escaped
              "onPage": { "title": "h1" },
              "containers": [
                {
                  "sections": "section", "onSection": { "day": "h2" }, "lines": "p",
                  "onLine": {
                    "$include": "_part.json",
                    "n": { "query": "i", "slice": [1], "number": true, "list": true },
                    "link": { "query": "a", "index": -1, "url": true },
                  },
                },
                { "lines": "dl", "onLine": { "all": { "pairs": "." }, "who": { "constant": "{who}" } } },
              ],
              "args": { "who": "me" },
              "settings": { "USER_AGENT": "mine" },
              "outputs": "{name}.jsonl",
            }
            """
        );
        await Run($"run s -a url={Site.Url()}");
        Assert.Equal(
            [
                $$"""{"title":"T","day":"Mon","date":"2026-02-01","n":[2.5,3],"link":"{{Site.Url("/x")}}"}""",
                """{"title":"T","all":{"k":"v"},"who":"me"}""",
            ],
            Lines("s.jsonl")
        );
        Assert.Equal("mine", Site.Last("/")["User-Agent"]);
    }

    [Theory]
    [InlineData(
        """{ "json": { "page": "{n}" }, "headers": { "X": "1" } }""",
        "",
        """{"page":1}|{"page":2}|{"page":3}"""
    )]
    [InlineData(
        """{ "form": { "q": "x" } }""",
        """ "nextUrl": "$.next", "nextRequest": { "body": "after={next}" }, """,
        "q=x|after=a%261|after=a%262"
    )]
    public async Task A_JSON_API_is_paged_by_a_counter_or_a_cursor_in_the_body(string start, string next, string bodies)
    {
        Site.On("/", _ =>
                Reply.Json(
                    Site.Count("/") is var n and < 3
                        ? $$"""{"rows": [{"id": {{n}}}], "next": "a&{{n}}"}"""
                        : """{"rows": []}"""
                )
            )
            .On("*", visit => Reply.Json($$"""{"at": "{{visit.Target}}"}"""));
        Write(
            "spiders/s.json",
            $$"""
            { "startUrl": "{url}", "startRequest": {{start}}, {{next}} "lines": "$.rows[*]", "onLine": { "id": "$.id" },
              "detailUrl": { "query": "$.id", "template": "/item/{}" }, "onDetailPage": { "at": "$.at" } }
            """
        );
        Assert.Equal(
            ["""{"id":1,"at":"/item/1"}""", """{"id":2,"at":"/item/2"}"""],
            (await Run($"run s -a url={Site.Url()}")).Lines.Order()
        );
        Assert.Equal(
            bodies,
            string.Join('|', Site.Visits.Where(visit => visit.Method == "POST").Select(visit => visit.Body))
        );
    }

    [Fact]
    public async Task A_JSON_spider_logs_in_with_a_secret()
    {
        Write(
            "spiders/members.json",
            """
            { "startUrl": "{url}", "detailUrl": "a.order",
              "onDetailPage": { "order": { "query": "h1", "required": true } }, "nextUrl": "a[rel=next]",
              "login": { "url": "{login}", "fields": { "user": "me", "password": "{secret:MEMBERS_PASSWORD}" },
                "loggedOut": "[type=password]" } }
            """
        );
        Assert.Equal(11, (await Run("run members --demo")).Lines.Length);
    }

    [Fact]
    public async Task A_group_saves_pages_and_then_reads_them_offline()
    {
        CopyExample("shop-rules.json");
        Write(
            "spiderhost.json",
            """
            { "groups": {
                "save": [{ "spider": "shop-rules", "settings": { "SavePagesTo": "saved" }, "outputs": "online.jsonl" }],
                "both": ["save", { "spider": "shop-rules", "args": { "url": "saved/*/shop/page-{first=1}.html" },
                  "outputs": "offline.jsonl" }],
                "loop": ["both", "loop"] } }
            """
        );
        await Run("run both --demo");
        Assert.Equal(30, Lines("offline.jsonl").Length);
        Assert.Equal(Lines("online.jsonl").Order(), Lines("offline.jsonl").Order());
        Assert.Contains("cycle: loop -> loop", (await Run("run loop", exitCode: 2)).Errors);
    }

    [Fact]
    public async Task Local_pages_may_be_a_folder_and_no_page_or_pipe_reads_a_file_outside_it()
    {
        Write("private.html", "<h1>private</h1>");
        Write(
            "pages/a b.html",
            "<h1>a</h1><a href=../private.html></a><a href=%2e%2e%2fprivate.html></a><a "
                + $"href='file://{this["private.html"]}'></a><a href=/sub/c.htm></a>"
        );
        Write("pages/sub/c.htm", "<h1>c</h1>");
        Assert.Equal(
            ["a", "c"],
            Values((await Run("""run scraper -a page=pages -a config={"h":"h1"}""")).Lines, "h").Order()
        );
        Assert.Equal(
            ["c"],
            Values(
                (
                    await Start(
                            "run keywords -a keywords=c,private -s MAX_FAILED_SHARE=1 -a",
                            "start_urls=pages/a b.html"
                        )
                        .Exit()
                ).Lines,
                "keyword"
            )
        );

        var piped = Start("""run scraper -a page=- -a config={"h":"h1"}""");
        await piped.Input.WriteAsync($"private.html\nfile://{this["private.html"]}\n");
        Assert.Empty((await piped.Exit(1)).Lines);
    }

    [Fact]
    public async Task The_extractor_streams_into_the_scraper_and_dead_links_are_found_in_the_Python_manual()
    {
        Needs.Path("/usr/share/doc/python3/html/index.html", "Debian's python3-doc");
        var root = $"{await Nginx(Root)}/python/index.html";
        var piped = await Shell(
            $$"""
            "$0" run url-extractor -a root={{root}} -a depth=1 -a allow=/python/tutorial/ -a deny= | tee links.jsonl |
            "$0" run scraper -a page=- -a 'config={"title": "h1", "up": "link[rel=index]"}' \
              -a mandatory=title -a url_fields=up
            """
        );
        Assert.InRange(piped.Lines.Length, 15, int.MaxValue);
        Assert.Equal(Values(Lines("links.jsonl"), "url").Order(), Values(piped.Lines, "url").Order());
        Assert.Equal(Directory.GetFiles("/usr/share/doc/python3/html/tutorial", "*.html").Length, piped.Lines.Length);
        Assert.Matches("""classes.html","title":"9. Classes.*","up":"http://.*/python/genindex.html"}""", piped.Output);

        var broken = await Run($"run broken-links -a root={root}");
        Assert.Matches(
            """whatsnew/changelog.html","status":404,"error":"HTTP 404","referrers":\[.*whatsnew/index.html""",
            broken.Output
        );
    }

    [Fact]
    public async Task The_scraper_gives_an_item_before_its_input_ends()
    {
        Site.On("/", "<h1>x</h1>");
        var run = Start("""run scraper -a page=- -a config={"h":"h1"}""");
        await run.Input.WriteLineAsync(Site.Url());
        await Wait.Until(() => run.Lines.Length == 1);
        await run.Exit();
    }

    [Fact]
    public async Task Broken_links_names_every_referrer_and_checks_outside_links_on_request()
    {
        var outside = Own(new TestSite("127.0.0.2"))
            .On("/ok", visit => visit.Method == "HEAD" ? Reply.Status(405) : "<a href=/never>");
        Site.On(
                "/",
                $"<a href=/a></a><a href=/gone#x></a><a href={outside.Url("/ok")}></a><a href={outside.Url("/no")}></a>"
            )
            .On("/a", "<a href=/gone>");
        var gone =
            $$"""{"url":"{{Site.Url("/gone")}}","status":404,"error":"HTTP 404","referrers":"""
            + $$"""["{{Site.Url()}}","{{Site.Url("/a")}}"]}""";
        Assert.Equal([gone], (await Run($"run broken-links -a root={Site.Url()}")).Lines);
        Assert.Empty(outside.Visits);
        Assert.Equal(
            [Site.Url("/gone"), outside.Url("/no")],
            Values((await Run($"run broken-links -a root={Site.Url()} -a external=true")).Lines, "url")
        );
    }

    [Fact]
    public async Task Broken_links_checks_images_scripts_and_styles_and_counts_each_failure_once()
    {
        Site.On(
                "/",
                "<link rel=stylesheet href=/a.css><link rel=preconnect href=/no><img src=/b.png><script "
                    + "src=/c.js></script><img src=/ok.png>"
            )
            .On("/ok.png", visit => Reply.Status(visit.Method == "HEAD" ? 404 : 200));
        var run = await Run($"run broken-links -a root={Site.Url()}");
        Assert.Equal([Site.Url("/a.css"), Site.Url("/b.png"), Site.Url("/c.js")], Values(run.Lines, "url").Order());
        Assert.Matches(@"\b3\b.*HTTP 404", run.Errors);
    }

    [Fact]
    public async Task A_sheet_pairs_values_with_links_and_names_a_field_whose_count_is_off()
    {
        Site.On("/", "<h1>T</h1><a href=/1>a</a><a href=/1>b</a><a href=/1>c</a>")
            .On("/1", "<h1>one</h1><i>x</i><i>y</i>");
        Write(
            "spiders/s.xsl",
            """
            <xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
              <xsl:param name="most" select="9"/><xsl:strip-space elements="*"/>
              <xsl:template match="/">stray <top depth="1"><xsl:value-of select="//h1"/></top>
                <xsl:apply-templates select="//a | //i"/>
                <title depth="2"><xsl:value-of select="//h1"/></title></xsl:template>
              <xsl:template match="a"><links depth="1"><xsl:value-of select="@href"/></links>
                <xsl:if test="position() &lt;= $most"><text depth="1"><xsl:value-of select="."/></text></xsl:if>
              </xsl:template>
              <xsl:template match="i"><tag depth="2"><xsl:value-of select="."/></tag></xsl:template>
            </xsl:stylesheet>
            """
        );
        var run = await Run($"run s -a url={Site.Url()}");
        Assert.Equal(
            "abc".Select(text => $$"""{"top":"T","text":"{{text}}","tag":["x","y"],"title":"one"}"""),
            run.Lines.Order()
        );
        Assert.Contains(
            "2 values of 'text' for 3 links",
            (await Run($"run s -a url={Site.Url()} -a most=2", exitCode: 1)).Errors
        );
    }

    [Fact]
    public async Task A_field_or_type_that_no_item_has_is_named()
    {
        Site.On("/", "<h1>x</h1>");
        var run = await Run(
            $$"""run scraper -a config={"title":"h1"} -a page={{Site.Url()}} """
                + """-o a.csv.gz?fields=url,titel -o b.jsonl?type=Order"""
        );
        Assert.Contains("had the field 'titel'. Did you mean 'title'?", run.Errors);
        Assert.Contains("had the type 'Order'", run.Errors);
        Assert.DoesNotContain("'url'", run.Errors);
    }
}
