using System.Text.Json;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Time.Testing;
using SpiderHost.Engine.Connections;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

public sealed class DailyRunTests : TestCrawl
{
    private readonly FakeTimeProvider _clock = new(new DateTimeOffset(2026, 3, 1, 6, 0, 0, TimeSpan.Zero));
    private readonly EditedShop _shop;
    private string[] _outputs = ["-O changes.jsonl?changes=true"];

    public DailyRunTests()
    {
        Clock = _clock;
        _shop = new EditedShop(Site, products: 120, categories: 12);
        Adjust = plan =>
            plan with
            {
                HistoryFile = Folder["history.json"],
                Outputs =
                [
                    .. plan.Outputs,
                    .. _outputs.Select(each => OutputTarget.Parse(Folder[each[3..]], each[1] == 'O')),
                ],
            };
    }

    private string[] Changes => [.. Folder.Lines("changes.jsonl").Select(line => line.Replace('"', '\'')).Order()];

    private int DetailRequests => Site.Visits.Count(visit => visit.Path.StartsWith("/p/", StringComparison.Ordinal));

    [Fact]
    public async Task Each_job_gives_what_differs_from_the_last()
    {
        await Day();
        Assert.Equal(120, Changes.Count(line => line.StartsWith("{'_change':'new',", StringComparison.Ordinal)));

        _shop.Add();
        Find("S5").Price = 9;
        _shop.Products.Remove(Find("S7"));
        await Day();
        Assert.Equal(
            [
                "{'_change':'changed','price':'9','sku':'S5','name':'Product 5','_before':{'price':'5'}}",
                "{'_change':'new','price':'121','sku':'S121','name':'Product 121'}",
                "{'_change':'removed','price':'7','sku':'S7','name':'Product 7'}",
            ],
            Changes
        );
        Assert.Equal(
            (1, 1, 1),
            (Stat("changes/new_count"), Stat("changes/changed_count"), Stat("changes/removed_count"))
        );

        Find("S5").Name = "Renamed";
        await Day("IgnoreChangesIn=name");
        Assert.Empty(Changes);
    }

    [Fact]
    public async Task What_lies_behind_a_failure_is_not_removed()
    {
        await Day();
        _shop.Products.Remove(Find("S1"));
        _shop.Products.Remove(Find("S2"));
        Find("S3").Price = 0;
        _shop.Fault = visit => visit.Target is "/c/2?page=2" or "/p/S3" ? Reply.Status(500) : null;
        await Day();
        Assert.Equal(ExitCode.Finished, Report.ExitCode);
        Assert.Contains("'removed','price':'1'", Assert.Single(Changes));

        _shop.Fault = _ => null;
        await Day();
        Assert.Equal(["changed S3", "removed S2"], Summarize());
    }

    [Fact]
    public async Task An_untrusted_job_is_no_baseline_and_a_limit_removes_nothing()
    {
        await Day();
        Find("S4").Price = 0;
        _shop.Products.Remove(Find("S6"));
        await Day("MinItemCount=1000", "SkipFinishedDetails=true");
        Assert.Equal((ExitCode.NotToBeTrusted, 120), (Report.ExitCode, Changes.Length));

        await Day("SkipFinishedDetails=true");
        Assert.Equal(["changed S4", "removed S6"], Summarize());

        await Day("CloseSpiderItemCount=10");
        Assert.Empty(Changes);
    }

    [Fact]
    public async Task A_detail_page_is_read_again_when_its_line_changes_or_it_is_old()
    {
        string[] settings = ["SkipFinishedDetails=true", $"RefreshDetailsAfter={3 * 86400}"];
        await Day(settings);
        foreach (var price in (int[])[9, 5])
        {
            var before = DetailRequests;
            Find("S5").Price = price;
            Find("S8").Name = "Renamed";
            await Day(settings);
            Assert.Equal(["changed S5"], Summarize());
            Assert.Equal((1, 119), (DetailRequests - before, Stat("detail/skipped_count")));
        }

        await Day(settings);
        Assert.Equal(["changed S8"], Summarize());
    }

    [Fact]
    public async Task A_second_item_with_a_key_is_dropped_and_one_with_none_is_kept()
    {
        object[] items =
        [
            new { shop = "a", sku = 1 },
            new { shop = "a", sku = "1" },
            new { shop = "b", sku = 1 },
            new { shop = "a" },
            new { shop = "a" },
        ];
        await Run(
            new PlainSpider(_ => items, new Request(Site.Url()), new Request(Site.Url("/c/1"))),
            "ItemKey=shop,sku"
        );
        Assert.Equal((6, 2), (Items.Length, Changes.Length));
        Assert.Equal((4, 4), (Stat("item/duplicate_count"), Stat("item/no_key_count")));
    }

    [Fact]
    public async Task A_table_tells_when_each_record_was_seen()
    {
        _outputs = ["-o shop.sqlite?key=sku&history=true"];
        await Day("SkipFinishedDetails=true");
        var gone = Find("S2");
        _shop.Products.Remove(gone);
        Find("S3").Price = 0;
        await Day("SkipFinishedDetails=true");
        Assert.Equal(["S1 01 02 ", "S2 01 01 02", "S3 01 02 "], History());

        _shop.Products.Add(gone);
        await Day();
        Assert.Equal(["S1 01 03 ", "S2 01 03 ", "S3 01 03 "], History());
    }

    [Fact]
    public async Task Memory_and_LastGoodRun_come_from_the_last_trusted_job()
    {
        _outputs = [];
        foreach (var setting in (string[])["MinItemCount=0", "MinItemCount=9", "MinItemCount=0", "MinItemCount=0"])
            await Day(new RememberingSpider(), setting, "MaxFillRateDrop=1");

        Assert.Equal(
            ["{'runs':1,'since':null}", "{'runs':2,'since':1}", "{'runs':2,'since':1}", "{'runs':3,'since':3}"],
            Items
        );
    }

    [Fact]
    public async Task A_file_is_checked_again_when_it_has_expired()
    {
        _outputs = [];
        var content = "old";
        _shop.Fault = visit =>
            visit.Path != "/a.txt" ? null
            : visit["If-None-Match"] == content ? Reply.Status(304)
            : ((Reply)content).With($"ETag: {content}");
        var site = new Site
        {
            StartUrl = Site.Url(),
            OnDetailPage = { ["file"] = Field.Constant(Site.Url("/a.txt")).AsFile("a.txt") },
        };
        foreach (
            var (served, stored, requests) in new[]
            {
                ("old", "old", 1),
                ("new", "old", 1),
                ("new", "new", 2),
                ("new", "new", 2),
                ("new", "new", 3),
            }
        )
        {
            content = served;
            await Day(new SiteSpider(site), "FilesExpires=2", $"FilesStore={Folder["files"]}");
            Assert.Equal(
                (stored, requests),
                (Folder.Read("files/a.txt"), Site.Visits.Count(visit => visit.Path == "/a.txt"))
            );
        }

        Assert.Equal(1, Stat("file_status_count/uptodate"));
    }

    [Fact]
    public async Task Changes_need_a_key()
    {
        var error = await Assert.ThrowsAsync<UsageException>(() => Run(_ => null));
        Assert.Contains("-s ItemKey=", error.Message);
    }

    private EditedShop.Product Find(string sku) => _shop.Products.Find(product => product.Sku == sku);

    private string[] Summarize() =>
        [
            .. Folder
                .Lines("changes.jsonl")
                .Select(line => JsonElement.Parse(line))
                .Select(change => $"{change.GetProperty("_change")} {change.GetProperty("sku")}")
                .Order(),
        ];

    private List<string> History()
    {
        using var connection = new SqliteConnection($"Data Source={Folder["shop.sqlite"]};Pooling=false");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = """
            SELECT format('%s %s %s %s', sku, strftime('%d', first_seen), strftime('%d', last_seen),
                strftime('%d', removed_at))
            FROM test WHERE sku IN ('S1', 'S2', 'S3') ORDER BY sku
            """.ReplaceLineEndings(" ");
        using var rows = command.ExecuteReader();
        return [.. rows.Cast<System.Data.IDataRecord>().Select(row => row.GetString(0))];
    }

    private Task Day(params string[] settings)
    {
        var products = new Listing
        {
            Lines = "li",
            OnLine = { ["price"] = "b" },
            DetailUrl = "a",
            OnDetailPage = { ["sku"] = ".sku", ["name"] = "h1" },
            NextUrl = "a.next",
        };
        return Day(
            new SiteSpider(
                new()
                {
                    StartUrl = Site.Url(),
                    Lines = "li",
                    DetailUrl = "a",
                    DetailListing = products,
                }
            ),
            ["ItemKey=sku", .. settings]
        );
    }

    private async Task Day(Spider spider, params string[] settings)
    {
        await Run(spider, ["RetryTimes=0", .. settings]);
        ForgetJob();
        _clock.Advance(TimeSpan.FromDays(1));
    }

    private sealed class RememberingSpider : RootSpider
    {
        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return new { runs = Memory.Increment("runs"), since = LastGoodRun?.Day };
        }
    }
}
