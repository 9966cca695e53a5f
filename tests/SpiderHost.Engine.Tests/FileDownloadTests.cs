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
                    + $"'checksum':'{Convert.ToHexStringLower(SHA256.HashData(content))}'}}]}}",
                "{'sku':'A2','pdf':[{'url':'/gone.pdf','path':null,'size':null,'checksum':null,'error':'HTTP 404'}]}",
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
