using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Tests;

public class HandoverTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public Task The_next_page_is_let_in_after_this_one_has_gone_on(bool succeeds) =>
        Task.Run(async () =>
        {
            var (step, events) = (new TaskCompletionSource<string>(), new List<string>());
            async Task GoOn()
            {
                try
                {
                    events.Add(await Handover.Before(() => events.Add("next"), step.Task));
                }
                catch (IOException error)
                {
                    events.Add(error.Message);
                }
            }

            var page = GoOn();
            step.SetFromTask(succeeds ? Task.FromResult("this") : Task.FromException<string>(new IOException("this")));
            await page;
            Assert.Equal(["this", "next"], events);
        });
}
