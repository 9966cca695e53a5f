using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Spiders;

/// <summary>The code that the next page runs on, and its replacement in a running crawl.</summary>
internal sealed class Generations(Generation first, CrawlServices crawl)
{
    private readonly Lock _lock = new();
    private volatile Generation _current = first;

    public event Action? Replaced;

    public Generation Current => _current;

    /// <summary>The current generation, which the caller must release.</summary>
    public Generation Hold()
    {
        lock (_lock)
        {
            _current.Hold();
            return _current;
        }
    }

    /// <summary>Asks the current spider about a response that is on its way in.</summary>
    public async Task<bool> Ask(Response response, Func<Spider, Response, bool> question)
    {
        var code = Hold();
        try
        {
            return await code.RunFor(response.Request, async () => question(code.Spider, response));
        }
        finally
        {
            code.Release();
        }
    }

    /// <summary>Makes the next generation. It throws <see cref="UsageException"/> if the code cannot start.</summary>
    public Generation Prepare(SpiderCode code, SettingLayers layers) =>
        new(code, layers, crawl) { Number = _current.Number + 1 };

    public void Replace(Generation next)
    {
        var old = _current;
        CompareSettings(old.Settings, next.Settings);
        lock (_lock)
            _current = next;
        old.Release();

        crawl.Stats.Increment("reload/count");
        crawl.Diagnostics.ForgetUnmatchedQueries();
        crawl.Slots.Refresh();
        Replaced?.Invoke();
    }

    private void CompareSettings(Settings old, Settings next)
    {
        foreach (
            var setting in SettingsBinder.All.Where(each =>
                SettingsBinder.Show(each, old) != SettingsBinder.Show(each, next)
            )
        )
        {
            if (setting.IsDefined(typeof(FixedAtStartAttribute), inherit: false))
            {
                crawl.Log.Warning(
                    "{Setting} cannot change in a running crawl; it takes effect on the next run or resume",
                    setting.Name
                );
                setting.SetValue(next, setting.GetValue(old));
            }
            else
            {
                crawl.Log.Information(
                    "{Setting} is now {Value}",
                    setting.Name,
                    SettingsBinder.ShowSafely(setting, next)
                );
            }
        }
    }
}
