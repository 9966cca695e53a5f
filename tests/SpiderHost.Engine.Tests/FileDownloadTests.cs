using System.Security.Cryptography;

namespace SpiderHost.Engine.Tests;

public class FileDownloadTests : TestCrawl
{
    private string[] Saved =>
        [
            .. Directory
                .GetFiles(Folder["out"], "*", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(Folder["out/files"], file))
                .Order(),
        ];

    [Fact]
    public async Task A_file_streams_to_disk_past_the_page_limit_and_is_not_fetched_again()
    {
        var content = new byte[300_000];
        Site.On("/", "<li><b>A1</b><a href=/x/doc.pdf></a><li><b>A2</b><a href=/gone.pdf></a>")
            .On("/x/doc.pdf", new Reply(200, content, "Content-Type: application/pdf"));
        await Visit("{sku}/{file}");
        ForgetJob();
        await Visit("{sku}/{file}");
        Assert.Equal(
            [
                $"{{'sku':'A1','pdf':[{{'url':'/x/doc.pdf','path':'{Folder["out/files/A1/doc.pdf"]}','size':300000,"
                    + $"'checksum':'{Convert.ToHexStringLower(SHA256.HashData(content))}',"
                    + "'name':null,'type':'application/pdf'}]}",
                "{'sku':'A2','pdf':[{'url':'/gone.pdf','path':null,'size':null,'checksum':null,"
                    + "'name':null,'type':null,'error':'HTTP 404'}]}",
            ],
            Items.Distinct()
        );
        Assert.Equal((1, "A1/doc.pdf"), (Site.Count("/x/doc.pdf"), Assert.Single(Saved)));
    }

    [Fact]
    public async Task No_page_steers_a_file_outside_the_folder_or_onto_another()
    {
        Site.On(
                "/",
                "<li><b>../../up</b><a href='/..%2F..%2Fa.txt'></a><li><b>..</b><a href=/1/same.txt></a><a "
                    + "href=/2/same.txt></a>"
            )
            .On("*", visit => new Reply(200, [.. visit.Target.Select(each => (byte)each)]));
        await Visit("{sku}/{file}");
        Assert.Equal(3, Saved.Length);
        Assert.All(Saved, path => Assert.Matches(@"^_[^/]*/[^./][^/]*$", path));
    }

    [Fact]
    public async Task A_file_that_is_cut_short_leaves_nothing()
    {
        Site.On("/", "<li><a href=/a.bin></a>")
            .On("/a.bin", new Reply(200, [1]) { ClaimedLength = 9, Then = After.Close });
        await Visit(null);
        Assert.Empty(Saved);
        Assert.Equal(1, Stat("file_status_count/failed"));
    }

    [Theory]
    [InlineData("/get.php?id=1", "application/pdf", "", "get.pdf")]
    [InlineData("/papers/2101.12345", "application/pdf; x=y", "", "2101.12345.pdf")]
    [InlineData("/get.php", "application/octet-stream", "attachment; filename=My notes.pdf", "My notes.pdf")]
    [InlineData("/get", "application/pdf", "attachment; filename=a.pdf; filename*=UTF-8''%C3%A9+.pdf", "é+.pdf")]
    [InlineData("/get", "application/pdf", "attachment; filename=\"../..\\.profile.pdf\"", "_profile.pdf")]
    [InlineData("/get", "application/pdf", "attachment; filename=a.exe", "a.exe.pdf")]
    [InlineData("/doc.pdf", "application/pdf", "attachment; filename=other.pdf", "doc.pdf")]
    public async Task A_file_is_named_by_its_server_where_its_URL_says_nothing(
        string link,
        string type,
        string disposition,
        string saved
    )
    {
        Site.On("/", $"<li><a href={link}></a>")
            .On(link, new Reply(200, [1], $"Content-Type: {type}", $"Content-Disposition: {disposition}"));
        await Visit("{file}");
        ForgetJob();
        await Visit("{file}");
        Assert.Equal((saved, 1), (Assert.Single(Saved), Site.Count(link)));
        Assert.Contains($"'type':'{type.Split(';')[0]}'", Assert.Single(Items.Distinct()));
    }

    [Fact]
    public async Task A_servers_name_replaces_no_other_file()
    {
        Folder.Write("out/files/a.pdf", "mine");
        Site.On("/", "<li><a href=/get?1></a><a href=/get?2></a>")
            .On("/get", new Reply(200, [1], "Content-Disposition: inline; filename=a.pdf"));
        await Visit("{file}");
        Assert.Equal((3, "mine"), (Saved.Length, Folder.Read("out/files/a.pdf")));
        Assert.Contains("'name':'a.pdf'", Assert.Single(Items));
    }

    [Fact]
    public async Task A_file_that_was_stored_under_its_URLs_extension_is_still_found()
    {
        var old = $"{Hosting.Hash.Key(Urls.CanonicalUrl.Of(Urls.WebUrl.Parse(Site.Url("/get.php"))))}.php";
        Folder.Write($"out/files/{old}", "%PDF");
        Site.On("/", "<li><a href=/get.php></a>");
        await Visit(null);
        Assert.Equal((old, 0), (Assert.Single(Saved), Site.Count("/get.php")));
    }

    private Task Visit(string? name) =>
        Run(
            new Site
            {
                StartUrl = Site.Url(),
                Lines = "li",
                OnLine = { ["sku"] = "b", ["pdf"] = Field.Of("a").AsFile(name).AsList() },
            },
            $"FilesStore={Folder["out/files"]}",
            "DownloadMaxSize=1000"
        );
}
