using System.Collections.Concurrent;

namespace SpiderHost.Cli.Tests;

public class ReloadTests : UserFolder
{
    private const int PageCount = 6;

    private readonly ConcurrentDictionary<string, TaskCompletionSource> _gates = new();

    /// <summary>A chain of pages. The third and the fifth wait until the test lets them go.</summary>
    public ReloadTests() => Site.On("*", async visit =>
        {
            var number = int.Parse(visit.Target[1..], null);
            await (number is 3 or 5 ? Gate(visit.Target).Task : Task.CompletedTask);
            return ((Reply)$"<h1>{number}</h1>{(number < PageCount ? $"<a href=/{number + 1}></a>" : "")}").With(
                number == 1 ? ["Set-Cookie: s=1"] : []
            );
        });

    private string Command => $"run chain -a url={Site.Url("/1")}";

    [Fact]
    public async Task A_broken_save_then_a_good_one_loses_and_repeats_nothing()
    {
        Write("spiders/chain.csx", Script("\"old\""));
        var run = await StartAt("/3", Command);
        Write("spiders/chain.csx", Script("nope"));
        await run.Says("chain.csx(7,");
        Write("spiders/chain.csx", $"throw new Exception(\"at load\");\n{Script("1")}");
        await run.Says("at the top level in chain.csx:line 1");
        File.Delete(this["spiders/chain.csx"]);
        await run.Says("file is gone");

        await GoOnTo("/3", "/5");
        Write("spiders/chain.csx", Script("\"new\""));
        await run.Says("Reloaded chain");
        Gate("/5").SetResult();
        await run.Exit(0);
        Assert.Equal(["old", "old", "old", "old", "new", "new"], Values(run.Lines, "v"));
        Assert.Equal(["1", "2", "3", "4", "5", "6"], Values(run.Lines, "count"));
        Assert.Equal((PageCount, "s=1"), (Site.Targets.Count, Site.Last("/6")["Cookie"]));
    }

    [Fact]
    public async Task A_plugin_reloads_in_the_same_way()
    {
        byte[] Plugin(string value) =>
            Libraries.Build("P", $"namespace SpiderHost {{ {Script(value)} }}", references: Libraries.Host);
        Write("spiders/P/P.dll", Plugin("\"old\""));
        var run = await StartAt("/3", Command);
        Write("spiders/P/P.dll", Plugin("\"new\"")[..2000]);
        await run.Says("cut short or damaged");

        await GoOnTo("/3", "/5");
        Write("spiders/P/P.dll", Plugin("\"new\""));
        await run.Says("Reloaded chain");
        Gate("/5").SetResult();
        await run.Exit(0);
        Assert.Equal(["old", "old", "old", "old", "new", "new"], Values(run.Lines, "v"));
    }

    [Fact]
    public async Task A_fix_repairs_the_failed_pages_with_no_new_download()
    {
        Write("spiders/chain.csx", Script("1 / (int.Parse(response.Css(\"h1\").Text()) % 2)"));
        Gate("/3").SetResult();
        var run = await StartAt("/5", Command);
        await run.Says($"Script error on {Site.Url("/4")}");
        Write("spiders/chain.csx", Script("1"));
        await Wait.Until(() => run.Lines.Length == 4);
        Gate("/5").SetResult();
        await run.Exit(0);
        Assert.Equal(["1", "2", "3", "4", "5", "6"], Values(run.Lines, "page").Order());
        Assert.Equal(PageCount, Site.Targets.Count);
    }

    [Fact]
    public async Task With_no_reload_the_fix_waits_for_resume()
    {
        Write("spiders/chain.csx", Script("1 / (int.Parse(response.Css(\"h1\").Text()) % 2)"));
        var run = await StartAt("/3", $"{Command} --no-reload -O a.jsonl");
        Write("spiders/chain.csx", Script("1"));
        await Run("list");
        await GoOnTo("/3", "/5");
        Gate("/5").SetResult();
        await run.Exit(1);
        Assert.Equal(3, (await Run("jobs --failures")).Lines.Length);

        await Run("resume --failed");
        Assert.Equal(["1", "2", "3", "4", "5", "6"], Values(Lines("a.jsonl"), "page").Order());
        Assert.Equal(PageCount, Site.Targets.Count);
        Assert.Matches("chain +.* finished +6 +0$", (await Run("jobs")).Output);
    }

    private static string Script(string value) =>
        $$"""
            class Chain : Spider
            {
                protected override IEnumerable<string> StartUrls => [Arg("url")];
                protected override async IAsyncEnumerable<object> Parse(Response response)
                {
                    yield return response.FollowLinks("a");
                    yield return new { page = response.Css("h1").Text(), count = State.Increment("n"), v = {{value}} };
                }
            }
            """;

    private TaskCompletionSource Gate(string target) =>
        _gates.GetOrAdd(target, _ => new(TaskCreationOptions.RunContinuationsAsynchronously));

    private async Task<ChildProcess> StartAt(string target, string command)
    {
        var run = Start(command);
        await Wait.Until(() =>
            run.HasExited ? throw new InvalidOperationException(run.Errors) : Site.Count(target) == 1
        );
        return run;
    }

    private Task GoOnTo(string held, string next)
    {
        Gate(held).SetResult();
        return Wait.Until(() => Site.Count(next) == 1);
    }
}
