using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

public class HungCallbackTests : TestCrawl
{
    private readonly TaskCompletionSource _never = new();

    public HungCallbackTests() => Site.On("*", visit => visit.Target);

    [Fact]
    public async Task A_callback_that_waits_for_ever_is_named_and_fails_while_the_others_go_on()
    {
        await FastForward(
            settings => Run(new HangingSpider(() => _never.Task), [.. settings, "CallbackTimeout=120"]),
            step: 0.5
        );
        Assert.Matches("no progress on http.*/2 for", Log.ToString());
        Assert.Equal((ExitCode.NotToBeTrusted, true, 4), (Report.ExitCode, Report.IsFinished, Items.Length));
        Assert.EndsWith("/2", Assert.Single(Report.Failures).FirstUrl);
    }

    [Fact]
    public async Task A_callback_that_holds_its_thread_stops_the_run_and_a_resume_gets_past_it()
    {
        Task Block()
        {
            _never.Task.Wait();
            return Task.CompletedTask;
        }

        await Run(new HangingSpider(Block), "CallbackTimeout=2");
        Assert.Equal((ExitCode.NotToBeTrusted, "callback_timeout"), (Report.ExitCode, Report.StopReason));
        await Run(new HangingSpider(Block));
        Assert.Equal((true, 4), (Report.IsFinished, Items.Length));
        Assert.EndsWith("/2", Assert.Single(Report.Failures).FirstUrl);
        _never.SetResult();
    }

    [Fact]
    public async Task An_interrupt_names_the_callback_that_is_stuck()
    {
        var run = Run(new HangingSpider(() => _never.Task));
        await Wait.Until(() => Items.Length == 4);
        await Interrupt.CancelAsync();
        await Wait.Until(() => Log.ToString().Contains($"no progress on {Site.Url("/2")}"));
        _never.SetResult();
        await run;
    }

    private sealed class HangingSpider(Func<Task> hang) : Spider
    {
        protected override IEnumerable<string> StartUrls => Enumerable.Range(0, 5).Select(n => $"{Arg("url")}{n}");

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            if (response.Text == "/2")
                await hang();
            yield return new { response.Text };
        }
    }
}
