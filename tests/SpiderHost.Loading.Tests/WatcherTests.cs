using Microsoft.Extensions.Time.Testing;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Loading.Tests;

public class WatcherTests : ScriptFolder
{
    private readonly FakeTimeProvider _clock = new();

    [Theory]
    [InlineData("rename over")]
    [InlineData("same date and length")]
    [InlineData("loaded file")]
    [InlineData("deleted")]
    public async Task A_change_is_seen_with_no_file_system_events(string way)
    {
        using var watcher = Watch();
        var change = watcher.WaitForChange(default);
        var (script, written) = (this["spiders/s.csx"], File.GetLastWriteTimeUtc(this["spiders/s.csx"]));
        if (way == "rename over")
            File.Move(Write("spiders/.s.tmp", Giving("\"b\"")), script, overwrite: true);
        else if (way == "loaded file")
            Write("spiders/_x.csx", "// changed");
        else if (way == "deleted")
            File.Delete(script);
        else
            File.SetLastWriteTimeUtc(Write("spiders/s.csx", Read("spiders/s.csx").Replace("\"a\"", "\"b\"")), written);

        await Wait.Until(() =>
        {
            _clock.Advance(SpiderWatcher.PollInterval);
            return change.IsCompletedSuccessfully;
        });
    }

    [Fact]
    public void A_save_with_the_same_content_is_no_change()
    {
        using var watcher = Watch();
        Write("spiders/s.csx", Read("spiders/s.csx"));
        Assert.False(watcher.HasChanged);
    }

    [Fact]
    public void After_a_failed_load_the_missing_file_is_watched_for()
    {
        using var watcher = Watch();
        Write("spiders/s.csx", "#load \"_later.csx\"");
        Assert.Throws<LoadException>(watcher.Load);
        Assert.False(watcher.HasChanged);
        Write("spiders/_later.csx", "");
        Assert.True(watcher.HasChanged);
    }

    private SpiderWatcher Watch()
    {
        Write("spiders/_x.csx", "");
        Write("spiders/s.csx", $"#load \"_x.csx\"\n{Giving("\"a\"")}");
        var watcher = new SpiderWatcher(Spiders, Spiders.Find("s"), [], _clock, usesEvents: false);
        watcher.Load();
        return watcher;
    }
}
