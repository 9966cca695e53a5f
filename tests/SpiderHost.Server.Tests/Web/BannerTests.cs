using SpiderHost.Server.Jobs;
using SpiderHost.Server.Web.Views;

namespace SpiderHost.Server.Tests.Web;

public class BannerTests
{
    private static readonly ServerJob Failed = new("default", "s", "j")
    {
        State = JobState.Finished,
        Outcome = Outcome.Failed,
        Totals = new(Pages: 10, Items: 4, Errors: 6),
    };

    [Fact]
    public void Failed_downloads_and_all_that_follows_from_them_are_one_banner()
    {
        string[] problems =
        [
            "shop.example stopped serving pages (HTTP 503), so its requests stay queued",
            "6 of 10 requests failed, which is over MaxFailedShare (0.1)",
            "4 items are fewer than MinItemCount (5)",
            "fill rates fell since the last good job (if that is right, run once with -s MaxFillRateDrop=1)",
            "Price: net: 100% then, 40% now",
            "if the site has changed, this finds the new queries: spiderhost repair s",
        ];
        var banner = Assert.Single(Banner.For(Failed, problems, ""));
        Assert.Equal([problems[0], problems[1], problems[4], problems[2]], banner.Details);
        Assert.Equal(["retry", "repair", "accept"], banner.Actions);
        Assert.Equal("Price: net", Assert.Single(FillRateDrop.In(problems)).Field);
    }

    [Fact]
    public void Another_problem_is_still_shown_and_names_no_option()
    {
        var banners = Banner.For(Failed, ["the script failed on 1 page", "no copy was kept; add -s Keep=false"], "");
        Assert.Equal(
            ["The script failed on 1 page", "No copy was kept; add the setting Keep=false"],
            banners.Select(banner => Assert.Single(banner.Details))
        );
    }

    [Theory]
    [InlineData("NotStarted", "The spider 's' needs an argument: add -a url=VALUE.\n", "edit")]
    [InlineData("Succeeded", "1 x pages that look rendered by JavaScript (try -s Render=auto)\n", "render")]
    public void Advice_in_the_log_becomes_a_button(string outcome, string log, string action)
    {
        var job = Failed with { Outcome = Enum.Parse<Outcome>(outcome), Totals = default };
        var banner = Assert.Single(Banner.For(job, [], log));
        Assert.Equal([action], banner.Actions);
        Assert.DoesNotMatch("-[as] ", Assert.Single(banner.Details));
    }
}
