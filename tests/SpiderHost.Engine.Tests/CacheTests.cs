using Microsoft.Extensions.Time.Testing;

namespace SpiderHost.Engine.Tests;

public class CacheTests : TestCrawl
{
    private readonly FakeTimeProvider _clock = new(new DateTimeOffset(2026, 1, 1, 0, 0, 0, TimeSpan.Zero));

    public CacheTests() => Clock = _clock;

    [Fact]
    public async Task Pages_and_redirects_come_from_the_cache_until_they_expire()
    {
        Site.On("/", Reply.Redirect("/a")).InTurn("/a", "old", "new");
        await Visit("HttpCacheExpirationSecs=60");
        _clock.Advance(TimeSpan.FromSeconds(59));
        await Visit("HttpCacheExpirationSecs=60");
        Assert.Equal(2, Site.Targets.Count);

        _clock.Advance(TimeSpan.FromSeconds(1));
        await Visit("HttpCacheExpirationSecs=60");
        Assert.Equal(["{'text':'old'}", "{'text':'old'}", "{'text':'new'}"], Items);
    }

    [Fact]
    public async Task A_page_that_has_not_changed_is_revalidated_by_ETag_and_date()
    {
        const string Date = "Thu, 01 Jan 2026 00:00:00 GMT";
        Site.InTurn("/", ((Reply)"page").With("ETag: \"1\"", $"Last-Modified: {Date}"), Reply.Status(304));
        await Visit();
        await Visit("HttpCacheRevalidate=true");
        Assert.Equal(("\"1\"", Date), (Site.Last("/")["If-None-Match"], Site.Last("/")["If-Modified-Since"]));
        AssertItems("{'text':'page'}", "{'text':'page'}");
    }

    [Fact]
    public async Task Offline_nothing_reaches_the_site_and_a_passing_error_was_not_kept()
    {
        Site.On("/", Reply.Status(500));
        await Visit("RetryTimes=0");
        var visits = Site.Visits.Count;
        await Visit("HttpCacheOffline=true");
        Assert.Equal(
            ("not in the cache (HttpCacheOffline)", visits),
            (Assert.Single(Report.Failures).Cause, Site.Visits.Count)
        );
    }

    [Fact]
    public async Task A_cached_page_counts_relative_dates_from_its_download()
    {
        Site.On("/", "<p>yesterday");
        for (var run = 0; run < 2; run++)
        {
            await Run(page => new { day = page.Read(Field.Of("p").AsDate()) }, "HttpCacheEnabled=true");
            ForgetJob();
            _clock.Advance(TimeSpan.FromDays(5));
        }
        AssertItems("{'day':'2025-12-31'}", "{'day':'2025-12-31'}");
    }

    [Fact]
    public async Task A_damaged_entry_is_downloaded_again()
    {
        Site.On("/", "page");
        await Visit();
        foreach (var file in Directory.GetFiles(Folder["cache"], "*", SearchOption.AllDirectories))
            File.WriteAllBytes(file, File.ReadAllBytes(file)[..20]);
        await Visit();
        Assert.Equal((2, 2), (Site.Count("/"), Items.Length));
    }

    private async Task Visit(params string[] settings)
    {
        await Get(["/"], ["HttpCacheEnabled=true", .. settings]);
        ForgetJob();
    }
}
