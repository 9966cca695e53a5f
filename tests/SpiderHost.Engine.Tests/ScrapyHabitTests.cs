using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Tests;

/// <summary>Outputs and settings as Scrapy's users write them.</summary>
public class ScrapyHabitTests : TestCrawl
{
    [Theory]
    [InlineData("/out/%(name)s-%(time)s.json", "/out/uk-shop-2030-01-02T03-04-05.json")]
    [InlineData("file:///out/a%20b/%(kind)s.csv", "/out/a b/books.csv")]
    [InlineData("/out/100%.csv", "/out/100%.csv")]
    public void An_output_takes_Scrapys_placeholders(string given, string path)
    {
        var target = OutputTarget.Parse(given, replaces: false, new Dictionary<string, string> { ["kind"] = "books" });
        Assert.Equal(path, target.For("uk/shop", new(2030, 1, 2, 3, 4, 5, TimeSpan.Zero)).Path);
    }

    [Theory]
    [InlineData("%(batch_id)05d.csv", "not split into batches")]
    [InlineData("%(kind)s.csv", "-a kind=VALUE")]
    public void A_placeholder_with_no_value_is_refused(string given, string reason) =>
        Assert.Contains(
            reason,
            Assert.Throws<UsageException>(() => OutputTarget.Parse(given, replaces: false)).Message
        );

    [Fact]
    public async Task Export_fields_as_an_object_are_renamed()
    {
        Site.On("/", "x");
        await Run(
            _ => new
            {
                a = 1,
                b = 2,
                c = 3,
            },
            """FEED_EXPORT_FIELDS={"c": "Gamma, too", "a": "b"}"""
        );
        AssertItems("{'Gamma, too':3,'b':1}");
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 1)]
    public async Task Ignoring_what_the_cache_lacks_needs_the_cache(bool isEnabled, int downloads)
    {
        await Get(["/"], "HTTPCACHE_IGNORE_MISSING=True", $"HTTPCACHE_ENABLED={isEnabled}");
        Assert.Equal(downloads, Site.Count("/"));
    }

    [Fact]
    public void Sizes_and_times_take_units_and_a_huge_download_limit_is_for_files()
    {
        var settings = SettingLayers
            .None.With(
                "DOWNLOAD_MAXSIZE=10737418240",
                "KeptPageMaxSize=1.5 MB",
                "DownloadDelay=250ms",
                "DownloadTimeout=2m",
                "FilesExpires=12h",
                "RetryDelay=1e-1"
            )
            .Create();
        Assert.Equal(
            (1 << 30, 10_240, 3 << 19, 0.25, 120d, 0.5, 0.1),
            (
                settings.DownloadMaxSize,
                settings.FilesMaxSize,
                settings.KeptPageMaxSize,
                settings.DownloadDelay,
                settings.DownloadTimeout,
                settings.FilesExpires,
                settings.RetryDelay
            )
        );
        Assert.Equal(8192, SettingLayers.None.With("FilesMaxSize=8GB").Create().FilesMaxSize);
        Assert.Contains(
            "such as 500ms",
            Assert.Throws<UsageException>(SettingLayers.None.With("DownloadDelay=2MB").Create).Message
        );
    }
}
