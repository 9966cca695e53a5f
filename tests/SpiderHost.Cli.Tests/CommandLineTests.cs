namespace SpiderHost.Cli.Tests;

public class CommandLineTests : UserFolder
{
    private const string Chain = """
        class Chain : Spider {
            protected override IEnumerable<string> StartUrls => [Arg("url")];
            protected override void Configure(Settings settings) =>
                (settings.RetryTimes, settings.DepthLimit, settings.RedirectMaxTimes) = (7, 7, 7);
            protected override async IAsyncEnumerable<object> Parse(Response response)
            {
                Console.WriteLine("printed");
                yield return new { title = response.Css("h1").Text().Trim() };
                yield return response.FollowLinks("a");
            }
        }
        """;

    public CommandLineTests() => Write("spiders/chain.csx", Chain);

    [Theory]
    [InlineData("run chian", "Did you mean 'chain'?")]
    [InlineData("run chain", "add -a url=VALUE")]
    [InlineData("run chain -a ulr=x", "Did you mean 'url'?")]
    [InlineData("run chain url=x", "Put -a before an argument")]
    [InlineData("run chain -a url", "Write -a NAME=VALUE")]
    [InlineData("run chain -s DOWNLOAD_DELAI=1", "Did you mean 'DownloadDelay'?")]
    [InlineData("run chain -s DOWNLOAD_DELAY=0,5", "Give a number, such as 0.5")]
    [InlineData("run chain -s CONCURRENT_REQUESTS=0", "from 1 to")]
    [InlineData("run chain -a url=x -o items.doc", "format of 'items.doc' is not known")]
    [InlineData("run chain -a url=x -o spiders:csv", "It is a folder")]
    [InlineData("run chain --spiders nowhere", "spiderhost init")]
    [InlineData("run chain --dmeo", "Did you mean '--demo'?")]
    [InlineData("rnu", "Did you mean 'run'?")]
    public async Task A_run_that_cannot_start_names_the_fix_and_leaves_no_job(string commandLine, string advice)
    {
        var run = await Run(commandLine, exitCode: 2);
        Assert.Contains(advice, run.Errors);
        Assert.DoesNotContain("   at ", run.Errors);
        Assert.Empty(Directory.GetFiles(Root, "job.db", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task A_broken_script_exits_2_and_harms_no_other()
    {
        Write("spiders/broken.csx", "class Broken : Spider {\n  int a = ;\n}");
        Assert.StartsWith("spiders/broken.csx(2,11): error CS1525", (await Run("run broken", exitCode: 2)).Errors);
        Assert.Equal(["broken  (has errors)", "chain   -a url=..."], (await Run("list")).Lines[..2]);
    }

    [Fact]
    public async Task A_run_time_error_shows_the_scripts_line_and_the_page_only()
    {
        Site.On("/", "<h1>one</h1><a href=/bare></a>").On("/bare", "no heading");
        var run = await Run($"run chain -a url={Site.Url()}", exitCode: 1);
        Assert.Equal(["""{"title":"one"}"""], run.Lines);
        Assert.Matches(
            $@"Script error on {Site.Url("/bare")}\nNullReferenceException: .*\n"
                + @"  at Chain.Parse in chain.csx:line 8\nchain finished",
            run.Errors
        );
    }

    [Fact]
    public async Task Later_settings_win()
    {
        Write("spiderhost.json", """{ /* mine */ "download_delay": 1, "RETRY_TIMES": 1, "RetryHttpCodes": [500], }""");
        Variables["SPIDERHOST_DEPTH_LIMIT"] = Variables["SPIDERHOST_REDIRECT_MAX_TIMES"] = "8";
        var shown = (await Run("settings chain -s redirectmaxtimes=9")).Output;
        Assert.Matches(@"DownloadDelay +1  \(from spiderhost.json, line 1\)", shown);
        Assert.Matches(@"RetryTimes +7  \(from the spider's Configure\)", shown);
        Assert.Matches(@"DepthLimit +8  \(from SPIDERHOST_DEPTH_LIMIT\)", shown);
        Assert.Matches(@"RedirectMaxTimes +9  \(from -s\)", shown);
        Assert.Equal("[500]", (await Run("settings --get RETRY_HTTP_CODES")).Output);
    }

    [Fact]
    public async Task Items_are_in_the_files_while_the_crawl_runs_and_Ctrl_C_leaves_a_job_that_resumes()
    {
        Site.On("/", "<h1>one</h1><a href=/2></a>")
            .InTurn("/2", Reply.Status(200) with { ClaimedLength = 1, Then = After.Silence }, "<h1>two</h1>");
        var command = $"run chain -a url={Site.Url()} -O a.csv -o a.jsonl --job j --stats stats.json";
        var first = Start(command);
        await Wait.Until(() => Lines("a.csv").Length == 2 && Lines("a.jsonl").Length == 1 && Site.Count("/2") == 1);
        Assert.DoesNotMatch("Microsoft.CodeAnalysis|AWSSDK", await CachedRunsModules());
        await first.Signal("TERM");
        await first.Exit(130);

        await Run(command);
        Assert.Contains("finished already", (await Run(command)).Errors);
        Assert.Equal(["title", "one", "two"], Lines("a.csv"));
        Assert.Contains("\"item_scraped_count\": 2", Read("stats.json"));
    }

    [Fact]
    public async Task A_closed_pipe_ends_the_crawl_quietly()
    {
        Site.On("*", visit => $"<h1>x</h1><a href=/{Guid.NewGuid()}></a>");
        var run = await Shell($"set -o pipefail; \"$0\" run chain -a url={Site.Url()} -s DEPTH_LIMIT=0 | head -n 1");
        Assert.Single(run.Lines);
        Assert.Contains("stopped (output_closed)", run.Errors);
    }

    [Fact]
    public async Task A_terminal_shows_a_live_progress_line()
    {
        Site.On("/", "<h1>one</h1>");
        Variables["TERM"] = "xterm";
        var run = await Shell(
            $"{Needs.Program("script", "bsdutils")} -qec \"stty cols 100 rows 20; "
                + $"'$0' run chain -a url={Site.Url()} -o a.jsonl\" /dev/null"
        );
        Assert.Matches(@"\d items, \d pages \(.*/s\), \d queued", run.Output);
    }

    // The script is in the cache by now, so a second process must get by without the compiler.
    private async Task<string> CachedRunsModules()
    {
        Site.On("/hang", Reply.Status(200) with { ClaimedLength = 1, Then = After.Silence });
        using var second = Start($"run chain -a url={Site.Url("/hang")}");
        await Wait.Until(() => Site.Count("/hang") == 1);
        return await File.ReadAllTextAsync($"/proc/{second.Id}/maps");
    }
}
