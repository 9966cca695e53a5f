using System.Text;

namespace SpiderHost.Engine.Tests;

public class StartListTests : TestCrawl
{
    [Theory]
    [InlineData("a.txt", "utf-16", "# mine\r\n  SITE/a?x=1,2 \r\n\r\nSITE/b", "{'u':'/a?x=1,2'} {'u':'/b'}")]
    [InlineData("a.jsonl", "utf-8", "{\"url\": \"SITE/a\", \"id\": 1}\n", "{'id':1,'u':'/a'}")]
    [InlineData(
        "a.csv",
        "utf-8",
        "id,URL,image\n1,SITE/a,http://x.test/\n",
        "{'id':'1','image':'http://x.test/','u':'/a'}"
    )]
    [InlineData(
        "a.csv",
        "latin1",
        "My shops;\r\n\r\nName;Page\r\n\"Café; bar\";SITE/a\r\n;\r\nB;SITE/b\r\n",
        "{'Name':'Café; bar','u':'/a'} {'Name':'B','u':'/b'}"
    )]
    [InlineData("a.csv", "utf-8", "url\nSITE/a?x=1,2\nSITE/b?x=3,4\n", "{'u':'/a?x=1,2'} {'u':'/b?x=3,4'}")]
    [InlineData("a.csv", "utf-16", "sep=\t\nSITE/a\tx\nSITE/b\ty\n", "{'2':'x','u':'/a'} {'2':'y','u':'/b'}")]
    [InlineData("a.txt", "utf-8", "SITE/a\tLamp\nSITE/b\n", "{'2':'Lamp','u':'/a'} {'u':'/b'}")]
    [InlineData("a.txt", "utf-8", "Name\tURL\nLamp\tSITE/a\n", "{'Name':'Lamp','u':'/a'}")]
    [InlineData(
        "a.csv",
        "utf-8",
        "url,n\nSITE/a,1\nSITE/a,2\nSITE/a,1\nSITE/a,2\n",
        "{'n':'1','u':'/a'} {'n':'2','u':'/a'}"
    )]
    [InlineData(
        "a.csv",
        "utf-8",
        "url,n\nSITE/a,\"1\n\"\"x\"\"\"\nSITE/b,2\" pipe\n",
        @"{'n':'1\n\'x\'','u':'/a'} {'n':'2\' pipe','u':'/b'}"
    )]
    public async Task A_list_is_read_as_people_save_it_and_its_other_columns_go_into_the_items(
        string name,
        string encodingName,
        string text,
        string expected
    )
    {
        var encoding = Encoding.GetEncoding(encodingName);
        var path = Folder.Write(name, [.. encoding.Preamble, .. encoding.GetBytes(text.Replace("SITE", Site.Origin))]);
        Site.On("*", "");
        await Run(new PlainSpider(page => new { u = page.Url }, new Request($"@{path}")));
        AssertItems(expected.Replace("} {", "}\n{").Split('\n'));
    }

    [Fact]
    public async Task A_list_that_is_missing_stops_the_run_and_a_row_with_no_URL_is_counted()
    {
        await Assert.ThrowsAsync<MissingArgumentException>(() => Get([new Request("@nowhere.txt")]));
        Site.On("/", "");
        await Get([new Request($"@{Folder.Write("a.csv", $"id,url\n1,\n2,{Site.Url()}\n")}")]);
        Assert.Equal((1, 1), (Items.Length, Stat("start/row_without_url_count")));
    }

    [Theory]
    [InlineData("a.csv", "url,n\nhttp://a.test/,\"Lamp\nhttp://b.test/,Saw\n", "line 2: a quote")]
    [InlineData("a.csv", "url,n\nhttp://a.test/,\"Lamp\nhttp://b.test/,\"Saw, big\"\n", "line 2: a quote")]
    [InlineData("a.xls", "\u00d0\u00cf\u0011\u00e0\0\0x", "is not text")]
    [InlineData("a.xlsx", "PK\u0003\u0004 cut short", "is not a workbook")]
    public async Task A_list_that_cannot_be_read_right_is_refused(string name, string text, string reason)
    {
        var path = Folder.Write(name, Encoding.Latin1.GetBytes(text));
        var error = await Assert.ThrowsAsync<MissingArgumentException>(() => Get([new Request($"@{path}")]));
        Assert.Contains(reason, error.Message);
    }

    [Fact]
    public async Task A_workbook_is_a_list()
    {
        object[] rows =
        [
            new { a = "My shops", b = (object)null },
            new { a = "URL", b = (object)"id" },
            new { a = Site.Url(), b = (object)7 },
        ];
        MiniExcelLibs.MiniExcel.SaveAs(Folder["a.xlsx"], rows, printHeader: false);
        Site.On("/", "x");
        await Get([new Request($"@{Folder["a.xlsx"]}")]);
        AssertItems("{'id':'7','text':'x'}");
    }

    [Fact]
    public async Task A_list_at_a_URL_is_downloaded()
    {
        var list = Encoding.Latin1.GetBytes($"name;url\n\u00e8aj;{Site.Url()}\n");
        Site.On("/export", new Reply(200, list, "Content-Type: text/csv; charset=windows-1250"))
            .On("/", "x")
            .On("/login", "<form>");
        await Get([new Request($"@{Site.Url("/export")}")]);
        AssertItems("{'name':'čaj','text':'x'}");
        ForgetJob();
        await Assert.ThrowsAsync<MissingArgumentException>(() => Get([new Request($"@{Site.Url("/login")}")]));
    }

    [Fact]
    public async Task A_resume_takes_start_URLs_in_another_order()
    {
        Site.On("*", visit => visit.Target);
        string[] paths = [.. Enumerable.Range(0, 1500).Select(n => $"/{n}")];
        await Get(paths, "CloseSpiderItemCount=10");
        await Get([.. paths.Reverse()]);
        Assert.Equal((1500, 1500), (Items.Length, Items.Distinct().Count()));
    }

    [Theory]
    [InlineData(1, "/ /a /b /aa /ab /ba /bb")]
    [InlineData(-1, "/ /a /aa /ab /b /ba /bb")]
    public async Task The_frontier_goes_breadth_first_or_depth_first(int depthPriority, string order)
    {
        Site.On("*", "");
        Adjust = plan => plan with { Sample = _ => true };
        await Run(
            page => "ab".Select(letter => page.Follow(page.Url + letter)),
            $"DEPTH_PRIORITY={depthPriority}",
            "DEPTH_LIMIT=2"
        );
        Assert.Equal(order, string.Join(' ', Site.Targets));
    }

    [Fact]
    public async Task A_daily_run_skips_the_detail_pages_that_earlier_jobs_finished()
    {
        Adjust = plan => plan with { DetailsFolder = Folder["details"] };
        var shop = new Site
        {
            StartUrl = Site.Url(),
            DetailUrl = "a",
            OnDetailPage = { ["t"] = Field.Of("h1").Required() },
        };
        Site.On("/", "<a href=/1></a><a href=/2></a>")
            .On("/2", Reply.Status(404))
            .On("*", visit => $"<h1>{visit.Target}");
        await Run(shop);
        ForgetJob();
        Site.On("/", "<a href=/1></a><a href=/2></a><a href=/3></a>").On("/2", "<h1>/2");
        await Run(shop, "SkipFinishedDetails=true");
        AssertItems("{'t':'/1'}", "{'t':'/2'}", "{'t':'/3'}");
        Assert.Equal(1, Site.Count("/1"));
    }
}
