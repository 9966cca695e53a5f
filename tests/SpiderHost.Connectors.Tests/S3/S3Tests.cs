using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Data.Sqlite;
using SpiderHost.Engine.Connections;
using SpiderHost.Hosting;

namespace SpiderHost.Connectors.Tests.S3;

public class S3Tests(SeaweedServer s3) : TestCrawl, IClassFixture<SeaweedServer>
{
    private string _bucket;

    [Theory]
    [InlineData("Outputs")]
    [InlineData("FilesStore")]
    public void A_secret_key_with_a_slash_in_a_setting_is_neither_shown_nor_stored(string setting)
    {
        const string Url = "s3://id:hush/+hush@bucket/a.csv";
        Assert.Equal("s3://bucket/a.csv", Secrets.WithoutUserInfo(Url));
        Assert.True(SettingsBinder.MayHoldCredential(setting, Url));
        Assert.False(SettingsBinder.MayHoldCredential(setting, "s3://bucket/a.csv"));
    }

    [Fact]
    public async Task Every_file_format_becomes_an_object()
    {
        await Connect();
        Site.On("/", "one");
        Clock = new FixedDate(new(2030, 1, 2, 3, 4, 5, TimeSpan.Zero));
        string[] keys =
        [
            "{name}/{time}.jsonl.gz",
            "a.csv",
            "a.txt:json?fields=text=>Words",
            "a.sqlite",
            "a.xlsx",
            "a.parquet",
            "a.xml",
        ];
        WriteTo(replaces: true, keys);
        await Get(["/"]);

        using var unpacked = new StreamReader(
            new GZipStream(
                new MemoryStream(await s3.Read(_bucket, "test/2030-01-02T03-04-05.jsonl.gz")),
                CompressionMode.Decompress
            )
        );
        Assert.Equal("{\"text\":\"one\"}\n", await unpacked.ReadToEndAsync(TestContext.Current.CancellationToken));
        Assert.Equal("text\r\none\r\n", (await Text("a.csv")).TrimStart('\uFEFF'));
        Assert.Equal("[\n{\"Words\":\"one\"}\n]\n", await Text("a.txt"));
        Assert.Contains("<text>one</text>", await Text("a.xml"));
        Assert.StartsWith("PK", await Text("a.xlsx"));
        Assert.StartsWith("PAR1", await Text("a.parquet"));
        using var database = new SqliteConnection(
            $"Data Source={Folder.Write("a.sqlite", await s3.Read(_bucket, "a.sqlite"))};Pooling=false"
        );
        database.Open();
        using var query = new SqliteCommand("select text from test", database);
        Assert.Equal("one", query.ExecuteScalar());
    }

    [Fact]
    public async Task Only_a_trusted_run_replaces_an_object_and_a_resume_adds_nothing_twice()
    {
        await Connect();
        Site.On("/1", "one").On("/2", "two").InTurn("/3", Reply.Status(404), Reply.Status(404), "three");
        WriteTo(replaces: true, "a.jsonl");
        await Get(["/1"]);
        ForgetJob();
        await Get(["/2", "/3"]);
        Assert.Equal((ExitCode.NotToBeTrusted, "one"), (Report.ExitCode, await Values("a.jsonl")));

        ForgetJob();
        WriteTo(replaces: false, "a.jsonl");
        await Get(["/2", "/3"]);
        Assert.Equal("one two", await Values("a.jsonl"));
        var first = Adjust;
        Adjust = plan => first(plan) with { RetriesFailures = true };
        await Get(["/2", "/3"]);
        Assert.Equal("one two three", await Values("a.jsonl"));

        ForgetJob();
        WriteTo(replaces: true, "a.jsonl");
        await Get(["/2"]);
        Assert.Equal("two", await Values("a.jsonl"));
    }

    [Fact]
    public async Task A_large_object_goes_in_parts_and_a_cut_upload_is_carried_on()
    {
        const int Megabyte = 1 << 20;
        await Connect();
        using var relay = new Relay(s3.Port) { Cuts = sent => sent > 18 * Megabyte };
        Variables["AWS_ENDPOINT_URL"] = $"http://127.0.0.1:{relay.Port}";
        Site.On("*", visit => new Reply(200, Encoding.UTF8.GetBytes(new string(visit.Path[1], 7 * Megabyte))));
        WriteTo(replaces: true, "big.jsonl");
        await Get(["/a", "/b", "/c"], "DatabaseRetryTime=0");
        Assert.Equal((ExitCode.NotToBeTrusted, null), (Report.ExitCode, await s3.Read(_bucket, "big.jsonl")));

        // One more cut is outlasted within the run.
        var (before, cuts) = (relay.Sent, 0);
        relay.Cuts = sent => sent > before + Megabyte && Interlocked.Increment(ref cuts) == 1;
        await Get(["/a", "/b", "/c"]);
        Assert.Equal(ExitCode.Finished, Report.ExitCode);
        Assert.InRange(relay.Sent - before, 6 * Megabyte, 8 * Megabyte);
        Assert.Equal(
            ["a", "b", "c"],
            (await Values("big.jsonl")).Split(' ').Select(text => text.Length == 7 * Megabyte ? text[..1] : "?").Order()
        );
    }

    [Theory]
    [InlineData("s3://missing/a.csv", "", "There is no bucket 'missing'")]
    [InlineData("s3://BUCKET/a.csv", "AWS_SECRET_ACCESS_KEY=wrong-secret", "S3 refused access")]
    [InlineData("s3://made-up-id:wrong-secret@BUCKET/a.csv", "", "S3 refused access")]
    [InlineData("s3://BUCKET/a.csv", "AWS_ENDPOINT_URL=http://127.0.0.1:PORT", "out of reach")]
    [InlineData("s3://BUCKET/", "", "must name one file")]
    [InlineData("s3://BUCKET//a.csv", "", "two slashes")]
    [InlineData("s3://BUCKET/{text}.md", "", "must name one file")]
    [InlineData("s3://127.0.0.1:9000/b/a.csv", "", "AWS_ENDPOINT_URL")]
    public async Task A_bucket_that_cannot_be_used_stops_the_run_before_it_starts(
        string target,
        string variable,
        string reason
    )
    {
        await Connect();
        if (variable.Replace("PORT", $"{ChildProcess.FreePort()}").Split('=') is [var name, var value])
            Variables[name] = value;
        Adjust = plan =>
            plan with
            {
                Connectors = BuiltInConnectors.All,
                Outputs = [OutputTarget.Parse(target.Replace("BUCKET", _bucket), replaces: true)],
            };
        var error = await Assert.ThrowsAsync<UsageException>(() => Get(["/"]));
        Assert.Contains(reason, error.Message);
        Assert.DoesNotContain("wrong-secret", error.Message);
        Assert.Empty(Site.Visits);
    }

    [Fact]
    public async Task Downloads_go_to_a_bucket_once_and_replace_no_other_file()
    {
        await Connect();
        var content = RandomNumberGenerator.GetBytes(9 << 20);
        Site.On("/", "<li><a href=/big.pdf></a><li><a href=/get.php></a>")
            .On("/other", "<li><a href=/2/big.pdf></a>")
            .On("/big.pdf", new Reply(200, content, "Content-Type: application/pdf"))
            .On("/2/big.pdf", new Reply(200, [1]))
            .On("/get.php", new Reply(200, [2], "Content-Disposition: attachment; filename=\"a b+ü.txt\""));
        Adjust = plan => plan with { Connectors = BuiltInConnectors.All };
        Task Download(string page, string bucket) =>
            Run(
                new Site
                {
                    StartUrl = Site.Url(page),
                    Lines = "li",
                    OnLine = { ["file"] = Field.Of("a").AsFile("{file}") },
                },
                $"FilesStore=s3://{bucket}/files/"
            );
        foreach (var page in new[] { "/", "/", "/other" })
        {
            await Download(page, _bucket);
            ForgetJob();
        }

        Assert.Equal((1, 1), (Site.Count("/big.pdf"), Site.Count("/get.php")));
        Assert.Equal(content, await s3.Read(_bucket, "files/big.pdf"));
        Assert.Equal(3, Items.Distinct().Count());
        var checksum = Convert.ToHexStringLower(SHA256.HashData(content));
        Assert.Contains(
            $"'path':'s3://{_bucket}/files/big.pdf','size':{content.Length},'checksum':'{checksum}'",
            string.Concat(Items)
        );
        Assert.Contains($"s3://{_bucket}/files/big-", Items[^1]);
        Assert.Contains(
            "no bucket",
            (await Assert.ThrowsAsync<UsageException>(() => Download("/", "missing"))).Message
        );
    }

    private async Task Connect()
    {
        _bucket = await s3.NewBucket();
        Variables["AWS_ENDPOINT_URL"] = $"http://127.0.0.1:{s3.Port}";
        Variables["AWS_ACCESS_KEY_ID"] = SeaweedServer.AccessKey;
        Variables["AWS_SECRET_ACCESS_KEY"] = SeaweedServer.SecretKey;
    }

    private void WriteTo(bool replaces, params string[] keys) =>
        Adjust = plan =>
            plan with
            {
                Connectors = BuiltInConnectors.All,
                Outputs = [.. keys.Select(key => OutputTarget.Parse($"s3://{_bucket}/{key}", replaces))],
            };

    private async Task<string> Text(string key) => Encoding.UTF8.GetString(await s3.Read(_bucket, key));

    private async Task<string> Values(string key) =>
        string.Join(
            ' ',
            (await Text(key)).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('"')[3])
        );
}
