using System.IO.Compression;
using System.Text;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

public class WarcTests : TestCrawl
{
    private const string Origin = "http://old.test";

    [Theory]
    [InlineData("site.warc.gz")]
    [InlineData("site.warc")]
    public async Task A_saved_crawl_gives_the_same_items_with_no_network(string name)
    {
        Site.On("/moved", Reply.Redirect("/é page"))
            .On("/zip", new Reply(200, Gzip("zipped"u8), "Content-Encoding: gzip"))
            .InTurn("/flaky", Reply.Status(503), "second try")
            .On("*", visit => $"{visit.Method} {visit.Target} {visit.Body}");
        Request[] requests =
        [
            new(Site.Url("/moved")),
            new(Site.Url("/zip")),
            new(Site.Url("/flaky")),
            new(Site.Url("/search")),
            new Request(Site.Url("/search")).WithJson(new { pageToken = "a" }),
            new Request(Site.Url("/search")).WithJson(new { pageToken = "b" }),
        ];
        await Get(requests, $"SaveWarc={Folder[name]}");
        var (live, visits) = (TakeItems(), Site.Visits.Count);

        await Get([.. requests, new(Site.Url("/new"))], $"ReplayWarc={Folder["*.warc*"]}");
        Assert.Equal(6, live.Length);
        AssertItems(live);
        Assert.Equal((visits, ExitCode.NotToBeTrusted), (Site.Visits.Count, Report.ExitCode));
        Assert.Contains("not in the archive (ReplayWarc)", Log.ToString());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_replay_leaves_nothing_in_the_live_history(bool isSetBySpider)
    {
        Site.On("/", "old");
        await Get(["/"], $"SaveWarc={Folder["a.warc"]}");
        TakeItems();

        Adjust = plan =>
            plan with
            {
                HistoryFile = Folder["history/a.json"],
                DetailsFolder = Folder["history/details"],
            };
        await Run(
            new ReplaySpider(isSetBySpider ? Folder["a.warc"] : null),
            isSetBySpider ? [] : [$"ReplayWarc={Folder["a.warc"]}"]
        );
        AssertItems("{'text':'old'}");
        Assert.Equal([Folder["history/.replay"]], Directory.GetFileSystemEntries(Folder["history"]));
        Assert.True(File.Exists(Folder["history/.replay/a/baseline.json"]));
    }

    [Fact]
    public async Task An_archive_holds_no_credential_and_is_replayed_without_a_login()
    {
        Variables["PASSWORD"] = "hush/word";
        Site.On("/login", ((Reply)"hush welcome").With("Set-Cookie: sid=hush-0123456789abcdef"))
            .On("*", visit => $"{visit.Path} {visit["Cookie"]} {visit["X-Api-Key"]}");
        await Run(new LoginSpider(), $"SaveWarc={Folder["a.warc"]}");
        var visits = Site.Visits.Count;
        Assert.Equal(2, TakeItems().Count(item => item.Contains("hush-0123")));
        Assert.DoesNotContain("hush", Folder.Read("a.warc"));

        await Run(new LoginSpider(), $"ReplayWarc={Folder["a.warc"]}");
        Assert.Equal((ExitCode.Finished, 2, visits), (Report.ExitCode, Items.Length, Site.Visits.Count));
    }

    [Fact]
    public async Task Text_that_looks_like_a_password_in_a_url_is_archived_unchanged()
    {
        Site.On("/", "Acme,https://acme.test,bob@mail.test");
        await Get(["/"], $"SaveWarc={Folder["a.warc"]}");
        TakeItems();

        await Get(["/"], $"ReplayWarc={Folder["a.warc"]}");
        AssertItems("{'text':'Acme,https://acme.test,bob@mail.test'}");
    }

    [Fact]
    public async Task Requests_that_differ_only_in_a_hidden_value_do_not_get_each_others_pages()
    {
        Site.On("*", visit => visit.Target[^1..]);
        string[] paths = ["/?pass=day", "/?pass=week", "/?api_key=hush&p=1", "/?api_key=hush&p=2"];
        await Get(paths, $"SaveWarc={Folder["a.warc"]}");
        TakeItems();

        await Get(paths, $"ReplayWarc={Folder["a.warc"]}");
        AssertItems("{'text':'1'}", "{'text':'2'}");
        Assert.Contains("differed only in a value", Log.ToString());
    }

    [Fact]
    public async Task Links_and_forms_that_repeat_a_session_cookie_are_archived_without_it_and_replayed()
    {
        const string Id = "hush+0123456789abcdef=";
        Site.On("/", Reply.Redirect("/page").With($"Set-Cookie: csrftoken={Id}"))
            .On(
                "/page",
                $"<a href='/link?s={Uri.EscapeDataString(Id)}'></a>"
                    + $"<form method=post action=/form><input type=hidden name=t value='{Id}'></form>"
            )
            .On("*", visit => visit.Path);
        await Run(new FormSpider(), $"SaveWarc={Folder["a.warc"]}");
        TakeItems();
        Assert.DoesNotContain("hush", Folder.Read("a.warc"));

        await Run(new FormSpider(), $"ReplayWarc={Folder["a.warc"]}");
        AssertItems("{'text':'/link'}", "{'text':'/form'}");
    }

    [Theory]
    [InlineData("a.warc.gz")]
    [InlineData("a.warc")]
    public async Task A_file_that_is_cut_anywhere_can_be_read_and_is_whole_after_the_next_run(string name)
    {
        Site.On("*", visit => visit.Path);
        await Get(["/1"], $"SaveWarc={Folder[name]}", "RobotsTxtObey=false");
        var whole = await File.ReadAllBytesAsync(Folder[name], TestContext.Current.CancellationToken);
        var records = new Downloading.Archives.ExchangeRecords(new(_ => null), Clock);
        for (var length = 0; length <= whole.Length; length++)
        {
            Folder.Write(name, whole[..length]);
            new Downloading.Archives.WarcWriter(
                Folder[name],
                new Storage.InMemoryRecordStore(),
                records.Info()
            ).Dispose();
            var bytes = await File.ReadAllBytesAsync(Folder[name], TestContext.Current.CancellationToken);
            var types = StrictTypes(name.EndsWith(".gz", StringComparison.Ordinal) ? Gunzip(bytes) : bytes);
            Assert.Matches(
                length == whole.Length
                    ? "^warcinfo request response warcinfo$"
                    : "^(warcinfo (request (response )?)?)?warcinfo$",
                types
            );
        }

        TakeItems();
        await Get(["/2"], $"SaveWarc={Folder[name]}");
        TakeItems();
        File.AppendAllBytes(Folder[name], whole.AsSpan(0, 100));
        await Get(["/1", "/2"], $"ReplayWarc={Folder[name]}");
        AssertItems("{'text':'/1'}", "{'text':'/2'}");
        Assert.Contains("ends within a record", Log.ToString());
    }

    [Fact]
    public async Task What_wget_archived_is_replayed_with_its_revisits()
    {
        Site.On("/", "<a href=/a>é</a><a href='/b?x=1&y=a b|c'></a>")
            .On("/a", Reply.Redirect("/c"))
            .On("*", visit => visit.Path);
        async Task Wget(params string[] options) =>
            (
                await new ChildProcess(
                    Needs.Program("wget", "wget"),
                    ["-q", "--no-proxy", "-r", "--delete-after", .. options, Site.Url()],
                    Folder.Root
                ).Exit()
            ).Dispose();
        await Wget("--warc-file=1", "--warc-cdx");
        await Wget("--warc-file=2", "--warc-dedup=1.cdx", "--no-warc-compression");
        Assert.Contains("WARC-Type: revisit", Folder.Read("2.warc"));
        Site.Visits.Clear();

        await Get(["/a", "/b?x=1&y=a b|c"], $"ReplayWarc={Folder.Root}");
        AssertItems("{'text':'/c'}", "{'text':'/b'}");
        Assert.Empty(Site.Visits);
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("each record gzipped")]
    [InlineData("gzipped as a whole")]
    [InlineData("gzipped in blocks")]
    public async Task The_records_of_other_archivers_are_read(string packing)
    {
        var zipped = Encoding.Latin1.GetString(Gzip("zipped"u8));
        const string Chunked = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n";
        byte[][] records =
        [
            Record("revisit", "/same", "HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n", "WARC-Payload-Digest: sha1:AA"),
            Record(
                "response",
                "/chunks",
                $"{Chunked}\r\n2;x=y\r\nch\r\n4\r\nunks\r\n0\r\nA: b\r\n\r\n",
                "WARC-Payload-Digest: sha1:AA"
            ),
            Record(
                "response",
                "/both",
                $"{Chunked}Content-Encoding: gzip\r\n\r\n{zipped.Length:x}\r\n{zipped}\r\n0\r\n\r\n"
            ),
            Record("response", "/unframed", $"{Chunked}Content-Encoding: gzip\r\n\r\nunframed"),
            Record("response", "/h2", "HTTP/1.1 100 Continue\n\nHTTP/2 200\nbad line\n\nh2"),
            Record("response", "/h2", "HTTP/1.1 503 Later\r\n\r\n", "WARC-Date: 2021-01-01T00:00:00Z"),
            Record(
                "revisit",
                "/h2",
                "HTTP/1.1 304 No\r\n\r\n",
                "WARC-Profile: http://netpreserve.org/warc/1.0/revisit/server-not-modified"
            ),
            Record("response", "/dated", "HTTP/1.1 200 OK\r\n\r\nnew", "WARC-Date: 2020-06-01T00:00:00Z"),
            Record("response", "/dated", "HTTP/1.1 200 OK\r\n\r\nold"),
            Record(
                "response",
                "/dated",
                "HTTP/1.1 200 OK\r\n\r\nposted",
                "WARC-Record-ID: <urn:p>",
                "WARC-Date: 2022-01-01T00:00:00Z"
            ),
            Record("request", "/dated", "POST /dated HTTP/1.1\r\n\r\nq=1", "WARC-Concurrent-To: <urn:p>"),
            Record("resource", "/resource", "resource"),
            Record("response", "/cut", "HTTP/1.1 200 OK\r\n\r\ncu", "WARC-Truncated: length"),
            Record("response", "/short", "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nshort"),
            Record("response", "/torn", $"{Chunked}\r\n2\r\nto\r\n"),
        ];
        byte[] all = [.. records.SelectMany(record => record)];
        Folder.Write(
            "a",
            packing switch
            {
                "plain" => all,
                "gzipped as a whole" => Gzip(all),
                _ => [.. (packing == "gzipped in blocks" ? all.Chunk(50) : records).SelectMany(part => Gzip(part))],
            }
        );
        var paths = "same chunks both unframed h2 dated resource cut short torn".Split(' ');
        Request[] requests =
        [
            .. paths.Select(path => new Request($"{Origin}/{path}")),
            new Request($"{Origin}/dated").WithFormData(new { q = 1 }),
        ];
        await Get(requests, $"ReplayWarc={Folder["a"]}");

        AssertItems([
            .. "chunks chunks zipped unframed h2 new resource posted".Split(' ').Select(text => $"{{'text':'{text}'}}"),
        ]);
        Assert.Equal(3, Report.Failures.Sum(group => group.Count));
    }

    [Fact]
    public async Task A_replay_has_the_files_and_the_dates_of_its_crawl()
    {
        Clock = new FixedDate(new(2020, 5, 5, 12, 0, 0, TimeSpan.Zero));
        Site.On("/", "<li><i>yesterday</i><a href=/a.bin></a>").On("/a.bin", new Reply(200, new byte[100_000]));
        Site Shop() =>
            new()
            {
                StartUrl = Site.Url(),
                Lines = "li",
                OnLine = { ["day"] = Field.Of("i").AsDate(), ["file"] = Field.Of("a").AsFile("{file}") },
            };
        await Run(Shop(), $"SaveWarc={Folder["a.warc.gz"]}", $"FilesStore={Folder["files"]}");
        var live = TakeItems();
        Directory.Delete(Folder["files"], recursive: true);

        Clock = TimeProvider.System;
        await Run(Shop(), $"ReplayWarc={Folder["a.warc.gz"]}", $"FilesStore={Folder["files"]}", "DownloadMaxSize=1KB");
        Assert.Matches("2020-05-04.*'size':100000", Assert.Single(live));
        AssertItems(live);
    }

    [Theory]
    [InlineData("ReplayWarc", "absent", "finds no file")]
    [InlineData("ReplayWarc", "", "no http(s) response")]
    [InlineData("ReplayWarc", "my notes\n", "not a WARC file")]
    [InlineData("SaveWarc", "my notes\n", "not a WARC file")]
    [InlineData("SaveWarc", "gzip", "not a WARC file")]
    public async Task A_file_that_is_no_archive_stops_the_run_and_is_left_alone(
        string setting,
        string content,
        string reason
    )
    {
        var bytes = content == "gzip" ? Gzip("my notes\n"u8) : Encoding.UTF8.GetBytes(content);
        if (content != "absent")
            Folder.Write("a", bytes);
        Assert.Contains(
            reason,
            (await Assert.ThrowsAsync<UsageException>(() => Get(["/"], $"{setting}={Folder["a"]}"))).Message
        );
        Assert.True(content == "absent" || bytes.SequenceEqual(File.ReadAllBytes(Folder["a"])));
    }

    private static byte[] Record(string type, string path, string block, params string[] fields) =>
        Encoding.Latin1.GetBytes(
            $"WARC/1.0\r\nWARC-Type: {type}\r\nWARC-Target-URI: {Origin}{path}\r\n"
                + string.Concat(
                    fields
                        .Append("WARC-Date: 2020-01-01T00:00:00Z")
                        .DistinctBy(field => field.Split(':')[0])
                        .Select(field => $"{field}\r\n")
                )
                + $"Content-Length: {block.Length}\r\n\r\n{block}\r\n\r\n"
        );

    /// <summary>The records' types, read to the letter of the standard.</summary>
    private static string StrictTypes(byte[] file)
    {
        var types = new List<string>();
        for (var rest = Encoding.Latin1.GetString(file); rest.Length > 0;)
        {
            var parts = rest.Split("\r\n\r\n", 2);
            var lines = parts[0].Split("\r\n");
            var fields = lines[1..].Select(line => line.Split(": ", 2)).ToDictionary(pair => pair[0], pair => pair[1]);
            var block = parts[1][
                ..int.Parse(fields["Content-Length"], System.Globalization.CultureInfo.InvariantCulture)
            ];
            var digest = Convert.ToHexStringLower(
                System.Security.Cryptography.SHA256.HashData(Encoding.Latin1.GetBytes(block))
            );
            Assert.Equal(
                ("WARC/1.1", $"sha256:{digest}", "\r\n\r\n"),
                (lines[0], fields["WARC-Block-Digest"], parts[1].Substring(block.Length, 4))
            );
            types.Add(fields["WARC-Type"]);
            rest = parts[1][(block.Length + 4)..];
        }
        return string.Join(' ', types);
    }

    private static byte[] Gzip(ReadOnlySpan<byte> data)
    {
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Optimal))
            packer.Write(data);
        return packed.ToArray();
    }

    private static byte[] Gunzip(byte[] data)
    {
        using var plain = new MemoryStream();
        using var unpacker = new GZipStream(new MemoryStream(data), CompressionMode.Decompress);
        unpacker.CopyTo(plain);
        return plain.ToArray();
    }

    private string[] TakeItems()
    {
        var items = Items;
        File.Delete(Folder["items.jsonl"]);
        ForgetJob();
        return items;
    }

    private sealed class FormSpider : Spider
    {
        protected override IEnumerable<string> StartUrls => [Arg("url")];

        protected override IEnumerable<Credential> Credentials =>
            [Credential.ApiKeyInQuery(Arg("url").TrimEnd('/'), "k", "made-up")];

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return response.FollowLinks("a", Target);
            yield return response.Form().Submit(Target);
        }

        private async IAsyncEnumerable<object> Target(Response response)
        {
            yield return new { text = response.Text };
        }
    }

    private sealed class ReplaySpider(string archive) : RootSpider
    {
        protected override void Configure(Settings settings) => settings.ReplayWarc = archive;

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return new { text = response.Text };
        }
    }

    private sealed class LoginSpider : Spider
    {
        protected override async Task LogIn() =>
            await Fetch(new Request($"{Arg("url")}login").WithFormData(new { user = "hush" }));

        protected override IAsyncEnumerable<Request> StartRequests() =>
            new[]
            {
                new Request($"{Arg("url")}a?api_key=hush1")
                    .WithQuery("p", Secret("PASSWORD"))
                    .WithHeader("X-Api-Key", Secret("PASSWORD")),
                new Request($"{Arg("url")}b").WithJson(new { password = "hush2", other = Secret("PASSWORD") }),
            }.ToAsyncEnumerable();

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return new { text = response.Text };
        }
    }
}
