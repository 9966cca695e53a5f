namespace SpiderHost.Cli.Tests;

public class OperatingTests : UserFolder
{
    [Fact]
    public async Task The_data_folder_can_be_moved_and_a_secret_can_come_from_a_file()
    {
        Site.On("/", visit => $"<h1>{visit["X-Key"] == "from a file"}</h1>");
        Write(
            "spiders/keyed.csx",
            """
            class Keyed : Spider
            {
                protected override async IAsyncEnumerable<Request> StartRequests()
                {
                    yield return new Request(Arg("url")).WithHeader("X-Key", Secret("SHOP_KEY"));
                }

                protected override async IAsyncEnumerable<object> Parse(Response response)
                {
                    yield return new { isSigned = response.Css("h1").Text() };
                }
            }
            """
        );
        (Variables["SPIDERHOST_DATA"], Variables["SHOP_KEY_FILE"]) = (this["data"], Write("key", "from a file\r\n"));
        Variables["SPIDERHOST_PASSWORD_FILE"] = this["key"];
        var run = await Run($"run keyed -a url={Site.Url()} -s HttpCacheEnabled=true");
        Assert.Equal(["True"], Values(run.Lines, "isSigned"));
        Assert.DoesNotContain("is ignored", run.Errors);
        Assert.Equal(["data", "key", "spiders"], Directory.GetFileSystemEntries(Root).Select(Path.GetFileName).Order());
        Assert.True(Directory.Exists(this["data/cache/http/keyed"]) && Directory.Exists(this["data/jobs"]));

        File.Delete(this["key"]);
        Assert.Contains("SHOP_KEY_FILE", (await Run($"run keyed -a url={Site.Url()}", exitCode: 1)).Errors);
    }

    [Fact]
    public async Task A_server_that_cannot_keep_its_data_names_the_variable_that_moves_it()
    {
        Write(".spiderhost", "A file is in the folder's way, which stops root too.");
        var errors = (await Run("serve --port 0", exitCode: 2)).Errors;
        Assert.Contains("SPIDERHOST_DATA", errors);
        Assert.DoesNotContain("--job", errors);
    }
}
