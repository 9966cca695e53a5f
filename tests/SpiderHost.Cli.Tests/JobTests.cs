namespace SpiderHost.Cli.Tests;

public class JobTests : UserFolder
{
    private const string Script = """
        record Page(string Text);
        class S : Spider
        {
            protected override IEnumerable<string> StartUrls => [Arg("url")];
            protected override async IAsyncEnumerable<object> Parse(Response response)
            {
                yield return new Page(response.Text);
                yield return new { spider = Name };
            }
        }
        """;

    public JobTests()
    {
        Write("spiders/one.csx", Script);
        Site.On("*", visit => visit.Target);
    }

    [Fact]
    public async Task Several_spiders_run_with_one_command_and_share_or_split_their_outputs()
    {
        Write("spiders/two.csx", Script);
        Write("spiders/broken.csx", "class");
        Write("all.jsonl", "old\n");
        await Run(
            $"run --all -a url={Site.Url()} -O all.jsonl?type=item -O "
                + $"out/{{name}}-{{time}}.csv?type=Page&fields=Text,none",
            exitCode: 2
        );
        Assert.Equal(["one", "two"], Values(Lines("all.jsonl"), "spider"));
        Assert.Equal(
            ["Text,none", "/,"],
            File.ReadAllLines(Directory.GetFiles(this["out"], "two-20??-??-??T*.csv").Single())
        );

        await Run("export one -O one.json.gz");
        Assert.Equal(["2"], await Python("import gzip, json; print(len(json.load(gzip.open('one.json.gz'))))"));
        Assert.Equal(
            ["Text\tspider", "/\t", "\ttwo"],
            (await Run("export -o -:tsv")).Lines.Select(line => line.TrimStart('\uFEFF'))
        );
    }

    [Fact]
    public async Task Old_jobs_are_cleared_but_never_an_unfinished_one_or_one_with_items_in_no_output()
    {
        var command = $"run one -a url={Site.Url()} -s KEEP_JOBS=1";
        await Run($"{command} -o -?type=Page");
        var urls = Write("urls.txt", string.Join('\n', Enumerable.Range(0, 200).Select(n => Site.Url($"/{n}"))));
        await Run($"run one -a url=@{urls} -s CLOSESPIDER_PAGECOUNT=1");
        await Run(command);
        await Run(command);
        await Run(command);
        Assert.Equal(
            ["finished", "unfinished", "finished"],
            (await Run("jobs")).Lines.Skip(1).Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[4])
        );
    }

    [Fact]
    public async Task Runs_that_clear_the_same_old_jobs_at_once_all_succeed()
    {
        var command = $"run one -a url={Site.Url()} -s KEEP_JOBS=3";
        await Run(command);
        var job = Directory.GetDirectories(this[".spiderhost/jobs"]).Single();
        for (var copy = 0; copy < 200; copy++)
            File.Copy($"{job}/job.db", $"{Directory.CreateDirectory($"{job}-{copy}")}/job.db");

        var (arrived, all) = (0, new TaskCompletionSource<Reply>());
        Site.On("/together", _ =>
        {
            if (Interlocked.Increment(ref arrived) == 3)
                all.SetResult("<h1>x</h1>");
            return all.Task;
        });
        await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Run(command.Replace(Site.Url(), Site.Url("/together")))));
        Assert.Equal(3, (await Run("jobs")).Lines.Skip(1).Count());
    }

    [Fact]
    public async Task A_second_interruption_stops_at_once()
    {
        Write(
            "spiders/stuck.csx",
            Script.Replace("yield return new Page", "Log.Warning(\"stuck\"); Thread.Sleep(-1); yield return new Page")
        );
        var run = Start($"run stuck -a url={Site.Url()}");
        await run.Says("WRN stuck");
        await run.Signal("TERM");
        await run.Says("Ctrl-C again");
        await run.Signal("TERM");
        await run.Exit(130);
        Assert.DoesNotContain("was interrupted", run.Errors);
    }

    [Theory]
    [InlineData(0, "is damaged")]
    [InlineData(60, "Upgrade SpiderHost")]
    [InlineData(8192, "is damaged")]
    public async Task A_damaged_or_newer_store_is_refused_untouched(int offset, string message)
    {
        var store = File.ReadAllBytes($"{Needs.Repository}/tests/Stores/version-1/job.db");
        store.AsSpan(offset, 4).Fill(99);
        Write("j/job.db", store);
        Assert.Contains(message, (await Run($"run one -a url={Site.Url()} --job j", exitCode: 2)).Errors);
        Assert.Equal(store, File.ReadAllBytes(this["j/job.db"]));
    }
}
