namespace SpiderHost.Cli.Tests;

public class GuardTests : UserFolder
{
    private const string Titles = """{ "startUrl": "{url}", "onDetailPage": { "title": "h1" } }""";

    [Theory]
    [InlineData("Environment.Exit(0)")]
    [InlineData("Recurse(1)")]
    public async Task A_page_that_kills_the_process_is_named_and_set_aside(string kill)
    {
        Site.On("*", "");
        Write(
            "spiders/s.csx",
            $$"""
            class S : Spider
            {
                protected override IEnumerable<string> StartUrls =>
                    Enumerable.Range(0, 50).Select(n => $"{Arg("url")}{n}");
                static int Recurse(int n) => Recurse(n + 1) + Recurse(n + 2);
                protected override async IAsyncEnumerable<object> Parse(Response response)
                {
                    await Task.Yield();
                    if (response.Url.EndsWith("/25")) {{kill}};
                    yield return new { response.Url };
                }
            }
            """
        );
        var command = $"run s -a url={Site.Url()} --job j -o a.jsonl";
        for (var death = 0; death < 3; death++)
            Assert.NotEqual(0, (await Start(command).Exit(null)).ExitCode);
        Assert.Contains($"died again and again on {Site.Url("/25")}", (await Run(command, exitCode: 1)).Errors);
        Assert.Equal((49, 49), (Lines("a.jsonl").Length, Lines("a.jsonl").Distinct().Count()));
        Assert.Contains("finished already", (await Run(command, exitCode: 1)).Errors);
    }

    [Fact]
    public async Task A_second_run_on_one_file_is_refused_and_a_killed_run_loses_no_earlier_result()
    {
        Write("spiders/s.json", """{ "startUrl": "{url}", "lines": "li", "onLine": { "a": "." }, "nextUrl": "a" }""");
        Site.On("/", "<li>new</li><a href=/hangs>").On("/hangs", _ => new TaskCompletionSource<Reply>().Task);
        Write("a.jsonl", "old\n");
        using (Start($"run s -a url={Site.Url()} -O a.jsonl"))
        {
            await Wait.Until(() => Read("a.jsonl").Contains("new"));
            Assert.Contains(
                "Another run is writing",
                (await Run($"run s -a url={Site.Url()} -o a.jsonl", exitCode: 2)).Errors
            );
        }

        await Run($"run s -a url={Site.Url("/missing")} -O a.jsonl", exitCode: 1);
        Assert.Equal(["old"], Lines("a.jsonl"));
    }

    [Fact]
    public async Task A_file_that_several_spiders_share_stands_unless_all_are_trusted()
    {
        Site.On("/", "<h1>new</h1>");
        Write("spiders/good.json", Titles);
        Write("spiders/bad.json", Titles.Replace("{url}", "{url}missing"));
        Write("a.jsonl", "old\n");
        Assert.Contains(
            "earlier content back",
            (await Run($"run good bad -a url={Site.Url()} -O a.jsonl", exitCode: 1)).Errors
        );
        Assert.Equal(["old"], Lines("a.jsonl"));
    }

    [Fact]
    public async Task A_device_is_written_through_a_pipe_is_refused_and_a_password_is_hidden()
    {
        Site.On("/", "<h1>a</h1>");
        Write("spiders/s.json", Titles);

        // Whoever may not make a device may not replace the system's either.
        await Shell("mkfifo pipe.csv; cp -a /dev/null null.xlsx && : > null.xlsx || ln -sf /dev/null null.xlsx");
        await Run($"run s -a url={Site.Url()} -O pipe.csv", exitCode: 2);
        await Run($"run s -a url={Site.Url()} -O null.xlsx -a password=hunter22 -a author=Ann");
        await Shell("test -p pipe.csv && test -c null.xlsx");
        var shown = (await Run("jobs s")).Output;
        Assert.Contains("-a password=(hidden) -a author=Ann", shown);
    }
}
