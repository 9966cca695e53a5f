using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

public class FillRateTests : TestCrawl
{
    public FillRateTests() => Adjust = plan => plan with { HistoryFile = Folder["history.json"] };

    [Theory]
    [InlineData(100, 3, false, "price: 100% then, 3% now; empty on ")]
    [InlineData(100, 3, true, "price: 100% then, 3% now; empty on ")]
    [InlineData(20, 0, false, "price: 20% then, 0% now")]
    [InlineData(100, 80, false, null)]
    [InlineData(5, 0, false, null)]
    public async Task A_fall_against_the_last_good_job_is_named(
        int before,
        int after,
        bool isRequired,
        string? expected
    )
    {
        await Visit(before, isRequired);
        Assert.Empty(Report.Problems);
        await Visit(after, isRequired);
        Assert.Equal(expected is null ? ExitCode.Finished : ExitCode.NotToBeTrusted, Report.ExitCode);
        Assert.StartsWith(expected ?? "", Report.Problems.ElementAtOrDefault(1) ?? "");
    }

    [Fact]
    public async Task A_doubtful_job_is_not_the_new_normal_until_it_is_accepted()
    {
        await Visit(100);
        await Visit(3);
        await Visit(3);
        Assert.NotEmpty(Report.Problems);
        await Visit(3, false, "MaxFillRateDrop=1");
        await Visit(3);
        Assert.Empty(Report.Problems);
    }

    [Fact]
    public async Task A_spider_can_state_a_least_number_of_items()
    {
        await Visit(100, false, "MinItemCount=101");
        Assert.Equal(["100 items are fewer than MinItemCount (101)"], Report.Problems);
    }

    private async Task Visit(int withPrice, bool isRequired = false, params string[] settings)
    {
        Site.On("/", string.Concat(Enumerable.Range(0, 100).Select(n => n < withPrice ? "<li><b>1</b>" : "<li>")));
        await Run(
            new Site
            {
                StartUrl = Site.Url(),
                Lines = "li",
                OnLine = { ["price"] = isRequired ? Field.Of("b").Required() : "b" },
            },
            settings
        );
        ForgetJob();
    }
}
