using SpiderHost.Engine.Crawling;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

public class RepairTests : TestCrawl
{
    private readonly TaskCompletionSource _gate = new();

    [Fact]
    public async Task A_failed_page_runs_again_with_no_download_and_adds_only_what_is_new()
    {
        Site.On("*", "");
        await Run(new HalfSpider(throws: true));
        Assert.Equal(2, Items.Length);

        Adjust = plan => plan with { RetriesFailures = true };
        await Run(new HalfSpider(throws: false));
        AssertItems("{'half':1,'n':1}", "{'child':true}", "{'half':2}");
        Assert.Equal((ExitCode.Finished, 2), (Report.ExitCode, Site.Targets.Count));
    }

    [Fact]
    public async Task A_page_over_the_size_is_downloaded_again()
    {
        Site.On("*", "four");
        await Run(new HalfSpider(throws: true), "KeptPageMaxSize=3");
        Adjust = plan => plan with { RetriesFailures = true };
        await Run(new HalfSpider(throws: false));
        Assert.Equal(2, Site.Count("/"));
    }

    [Fact]
    public async Task A_page_that_fails_on_the_old_code_after_a_reload_is_repaired_too()
    {
        var entered = new TaskCompletionSource();
        Site.On("*", "");
        var run = Run(new HalfSpider(throws: true, () => entered.TrySetResult() ? _gate.Task : Task.CompletedTask));
        await entered.Task;
        Running.Reload(Running.Prepare(CodeOf(new HalfSpider(throws: false)), Plan().Settings));
        _gate.SetResult();
        await run;
        Assert.Equal((ExitCode.Finished, 3, 1), (Report.ExitCode, Items.Length, Site.Count("/")));
    }

    [Fact]
    public async Task Requests_whose_callback_is_gone_wait_for_it_to_come_back()
    {
        Site.On("/", async _ =>
            {
                await Interrupt.CancelAsync();
                return "";
            })
            .On("*", "");
        await Run(new HalfSpider(throws: false));
        Interrupt = new();
        await Run(_ => null);
        Assert.Equal(
            ("waiting for the callback Child", 0),
            (Assert.Single(Report.Failures).Cause, Site.Count("/child"))
        );

        Adjust = plan => plan with { RetriesFailures = true };
        await Run(new HalfSpider(throws: false));
        Assert.Contains("{'child':true}", Items);
    }

    [Fact]
    public async Task A_reload_applies_settings_restarts_unfinished_start_requests_and_unloads_the_old_code()
    {
        Site.On("*", visit => visit.Target);
        var unloaded = false;
        var starts = Enumerable.Range(0, 600).Select(n => new Request(Site.Url($"/{n}")) { DontFilter = n % 2 == 0 });
        using var crawl = Crawl.Open(
            Plan("DownloadDelay=3600", "RobotsTxtObey=false"),
            CodeOf(new PlainSpider(page => new { page.Text }, starts)) with
            {
                Unload = () => unloaded = true,
            },
            Log.Logger
        );
        var run = crawl.Run(default);
        await Wait.Until(() => Items.Length == 1);
        crawl.Reload(
            crawl.Prepare(
                CodeOf(new PlainSpider(page => new { page.Text }, starts)),
                Plan("CsvEscapeFormulas=false", "RobotsTxtObey=false").Settings
            )
        );
        await run.WaitAsync(Wait.Deadline);

        Assert.Equal((600, 600, true), (Items.Length, Items.Distinct().Count(), unloaded));
        Assert.Contains("DownloadDelay is now 0", Log.ToString());
        Assert.Contains("CsvEscapeFormulas cannot change", Log.ToString());
    }

    private sealed class HalfSpider(bool throws, Func<Task>? wait = null) : RootSpider
    {
        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            await (wait?.Invoke() ?? Task.CompletedTask);
            yield return new { half = 1, n = State.Increment("n") };
            yield return response.Follow("/child", Child) with
            {
                DontFilter = true,
            };
            yield return throws ? throw new InvalidOperationException() : new { half = 2 };
        }

        private async IAsyncEnumerable<object> Child(Response response)
        {
            yield return new { child = true };
        }
    }
}
