using System.IO.Compression;
using System.Text.Json;
using System.Xml.Linq;
using Microsoft.Data.Sqlite;

namespace SpiderHost.Engine.Tests;

public class TrustedResultTests : ShopCrawl
{
    private static readonly string[] Files = ["a.jsonl", "a.json", "a.csv", "a.xml", "a.csv.gz", "a.xlsx", "a.parquet"];

    public TrustedResultTests() => OpenShop(60);

    [Fact]
    public async Task An_untrusted_run_leaves_the_old_result_and_a_trusted_resume_replaces_it()
    {
        WriteTo([.. Files.Append("a.sqlite").Select(name => $"-O {name}")]);
        await Crawl();
        var old = Files.Select(Bytes).ToList();
        Sql("UPDATE test SET price = 'old'");

        NextDay();
        Shop.Fault = (visit, _) => visit.Query("page") == "2" ? Reply.Status(500) : null;
        await Crawl();
        Assert.Equal((false, 8), (IsTrusted, Report.WithheldFrom.Count));
        Assert.Equal(old, Files.Select(Bytes));
        Assert.Equal(["60"], Sql("SELECT count(*) FROM test WHERE price = 'old'"));
        Assert.Empty(Directory.GetFiles(Folder.Root, "*spiderhost*"));

        Shop.Heal();
        await RetryFailed();
        Assert.Equal((true, 60, 61), (Report.IsFinished, Folder.Lines("a.jsonl").Length, Folder.Lines("a.csv").Length));
        Assert.Equal(["60 0"], Sql("SELECT count(*) || ' ' || sum(price = 'old') FROM test"));
    }

    [Fact]
    public async Task The_file_grows_meanwhile_and_an_interrupt_puts_the_old_one_back()
    {
        Folder.Write("a.jsonl", "old\n");
        WriteTo("-O a.jsonl");
        Site.On("/p/59", _ => new TaskCompletionSource<Reply>().Task);
        var run = Crawl();
        await Wait.Until(() => Folder.Lines("a.jsonl").Length == 59);
        await Interrupt.CancelAsync();
        await run;
        Assert.Equal(["old"], Folder.Lines("a.jsonl"));
    }

    [Fact]
    public async Task One_setting_lets_any_run_replace()
    {
        Folder.Write("a.jsonl", "old\n");
        WriteTo("-O a.jsonl");
        Shop.Fault = (visit, _) => visit.Query("page") == "2" ? Reply.Status(500) : null;
        await Crawl("KeepTrustedResults=false");
        Assert.Equal((false, 20), (IsTrusted, Folder.Lines("a.jsonl").Length));
    }

    [Fact]
    public async Task With_a_key_only_a_trusted_run_blanks_values_and_a_failed_page_never_does()
    {
        WriteTo("-o a.sqlite?key=title");
        await Crawl();
        NextDay();
        Shop.Fault = (visit, _) =>
            TestShop.ProductOf(visit) switch
            {
                null => null,
                0 => Reply.Status(404),
                var n => (Reply)TestShop.InTemplate($"<h1>Product {n}</h1><p class=sku>S{n}</p>"),
            };
        await Crawl();
        Assert.False(IsTrusted);
        Assert.Equal(["60 60"], Sql("SELECT count(*) || ' ' || count(price) FROM test"));

        await Crawl("MaxFillRateDrop=1");
        Assert.True(IsTrusted);
        Assert.Equal(["60 1"], Sql("SELECT count(*) || ' ' || count(price) FROM test"));
    }

    [Fact]
    public async Task A_field_that_goes_empty_stops_the_run_early()
    {
        OpenShop(1000);
        await Crawl();
        NextDay();
        Shop.Fault = (visit, _) =>
            TestShop.ProductOf(visit) is { } n ? (Reply)$"<h1>Product {n}</h1><p class=sku>S{n}</p>" : null;
        await Crawl("DownloadDelay=0.002");
        Assert.Equal((false, "field_lost"), (IsTrusted, Report.StopReason));
        Assert.InRange(Items.Length, 100, 700);
    }

    [Theory]
    [InlineData("-O")]
    [InlineData("-o")]
    public async Task After_its_failures_are_retried_each_record_stands_once_in_every_output(string how)
    {
        WriteTo([
            .. Files.Concat(["a.sqlite", "b.sqlite?key=sku", "c.sqlite?key=title"]).Select(name => $"{how} {name}"),
        ]);
        Shop.Fault = (visit, _) => TestShop.ProductOf(visit) % 3 == 2 ? Reply.Status(404) : null;
        await Crawl();
        Shop.Heal();
        await RetryFailed();

        AssertWhole();
        Assert.Empty(Report.StaleOutputs);
        Assert.All(Report.FillRates, rate => Assert.Equal((60, 60), (rate.Filled, rate.Items)));
        Assert.Equal(
            Shop.AllSkus,
            JsonElement
                .Parse(Folder.Read("a.json"))
                .EnumerateArray()
                .Select(item => item.GetProperty("sku").GetString())
                .Order()
        );
        Assert.Equal(Shop.AllSkus, XDocument.Load(Folder["a.xml"]).Descendants("sku").Select(sku => sku.Value).Order());
        Assert.Equal(Shop.AllSkus, Folder.Lines("a.csv").Skip(1).Select(row => row.Split(',')[1]).Order());
        using var unpacked = new StreamReader(
            new GZipStream(File.OpenRead(Folder["a.csv.gz"]), CompressionMode.Decompress)
        );
        Assert.Equal(Folder.Read("a.csv"), unpacked.ReadToEnd());
        Assert.Equal(
            Shop.AllSkus,
            MiniExcelLibs
                .MiniExcel.Query(Folder["a.xlsx"], useHeaderRow: true)
                .Select(row => (string)((IDictionary<string, object>)row)["sku"])
                .Order()
        );
        Assert.All(["a", "b", "c"], name => Assert.Equal(Shop.AllSkus, Sql("SELECT sku FROM test", name).Order()));
    }

    [Fact]
    public async Task Other_content_of_a_file_stays_and_what_cannot_be_corrected_is_named()
    {
        WriteTo("-o a.json", "-o a.xlsx", "-o a.sqlite");
        await Crawl();
        NextDay();
        Shop.Fault = (visit, _) => TestShop.ProductOf(visit) == 59 ? Reply.Status(404) : null;
        await Crawl();
        Sql("UPDATE test SET title = 'edited' WHERE sku IS NULL");
        Shop.Heal();
        await RetryFailed();
        Assert.Equal(120, JsonElement.Parse(Folder.Read("a.json")).GetArrayLength());
        Assert.Equal(["xlsx", "sqlite"], Report.StaleOutputs.Select(output => output.Format));
    }

    [Fact]
    public async Task Files_that_fail_are_failures_and_their_items_are_replaced()
    {
        Description = new Site
        {
            StartUrl = Site.Url(),
            Lines = "li",
            OnLine = { ["title"] = "a", ["file"] = Field.Of("a").AsFile() },
        };
        Shop.Fault = (visit, _) => TestShop.ProductOf(visit) < 4 ? Reply.Status(503) : null;
        var store = $"FilesStore={Folder["files"]}";
        await Crawl(store);
        await RetryFailed(store);
        Assert.Equal((false, 4), (IsTrusted, Failures));
        Shop.Heal();
        await RetryFailed(store);
        Assert.Equal((true, 20, 1), (IsTrusted, Items.Length, Site.Count("/")));
        Assert.DoesNotContain(Items, item => item.Contains("error"));
    }

    [Fact]
    public async Task A_file_of_the_same_name_from_another_URL_is_not_taken_for_it()
    {
        Site.On("/monday/report.pdf", "Monday").On("/tuesday/report.pdf", "Tuesday");
        Description = new Site { StartUrl = Site.Url(), OnDetailPage = { ["file"] = Field.Of("a").AsFile("{file}") } };
        foreach (var day in new[] { "Monday", "Tuesday", "Monday", "Tuesday" })
        {
            Site.On("/", $"<a href=/{day.ToLowerInvariant()}/report.pdf>");
            await Crawl($"FilesStore={Folder["files"]}");
            Assert.Equal(
                day,
                File.ReadAllText(
                    JsonElement.Parse(Folder.Read("items.jsonl")).GetProperty("file").GetProperty("path").GetString()
                )
            );
            NextDay();
        }

        Assert.Equal((1, 1), (Site.Count("/monday/report.pdf"), Site.Count("/tuesday/report.pdf")));
    }

    [Theory]
    [InlineData(100, "")]
    [InlineData(0, "x")]
    public async Task A_file_that_was_changed_before_a_resume_is_written_again_or_refused(int cut, string prefix)
    {
        WriteTo("-O a.jsonl", "-o b.jsonl");
        await Crawl("CloseSpiderItemCount=10", "ConcurrentRequests=1");
        foreach (var name in new[] { "a.jsonl", "b.jsonl" })
            Folder.Write(name, prefix + Folder.Read(name)[..^cut]);
        Assert.Contains(
            "b.jsonl: It was shortened, edited or swapped",
            (await Assert.ThrowsAsync<UsageException>(() => Crawl())).Message
        );

        File.Delete(Folder["b.jsonl"]);
        await Crawl();
        AssertWhole();
        Assert.All(["a.jsonl", "b.jsonl"], name => Assert.Equal(Folder.Read("items.jsonl"), Folder.Read(name)));
    }

    [Fact]
    public async Task A_day_with_no_items_gives_a_header()
    {
        Site.On("/", "<ul></ul>");
        WriteTo("-O a.csv", "-O b.csv?fields=price");
        await Crawl();
        Assert.Equal(["title,sku,price", "price"], Folder.Lines("a.csv").Concat(Folder.Lines("b.csv")));
    }

    private byte[] Bytes(string name) => File.ReadAllBytes(Folder[name]);

    private List<string> Sql(string query, string name = "a")
    {
        using var database = new SqliteConnection($"Data Source={Folder[$"{name}.sqlite"]};Pooling=false");
        database.Open();
        using var command = new SqliteCommand(query, database);
        using var rows = command.ExecuteReader();
        return [.. rows.Cast<System.Data.IDataRecord>().Select(row => $"{row[0]}")];
    }
}
