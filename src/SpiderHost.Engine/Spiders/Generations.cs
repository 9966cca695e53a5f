using Serilog;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Spiders;

/// <summary>Holds the generation that the next page runs on. It is empty until the spider has been loaded.</summary>
internal sealed class Generations(CurrentSettings current, Stats stats, ILogger log)
{
    private readonly Lock _lock = new();
    private volatile Generation? _current;

    public event Action? Replaced;

    public Generation Current => _current ?? throw new InvalidOperationException("The spider is not loaded yet.");

    public void Start(Generation first)
    {
        _current = first;
        current.Replace(first.Settings);
    }

    public void Replace(Generation next)
    {
        var old = Current;
        ReviewChangedSettings(old.Settings, next.Settings);
        lock (_lock)
        {
            _current = next;
            current.Replace(next.Settings);
        }

        old.Release();
        stats.Increment("reload/count");
        Replaced?.Invoke();
    }

    /// <summary>The current generation, which the caller must release.</summary>
    public Generation Hold()
    {
        lock (_lock)
        {
            Current.Hold();
            return Current;
        }
    }

    /// <summary>Runs one of the spider's checks, such as IsLoggedOut, on a response that is being downloaded.</summary>
    public async Task<bool> Check(Response response, Func<Spider, Response, bool> check)
    {
        ResponseParser.Parse(response);
        var code = Hold();
        try
        {
            return await code.RunFor(response.Request, async () => check(code.Spider, response));
        }
        finally
        {
            code.Release();
        }
    }

    /// <summary>Logs each change, and undoes those that a running crawl cannot take.</summary>
    private void ReviewChangedSettings(Settings old, Settings next)
    {
        foreach (var setting in SettingsBinder.All)
        {
            if (SettingsBinder.Show(setting, old) == SettingsBinder.Show(setting, next))
                continue;
            if (setting.IsDefined(typeof(FixedAtStartAttribute), inherit: false))
            {
                log.Warning(
                    "{Setting} cannot change in a running crawl; it takes effect on the next run or resume",
                    setting.Name
                );
                setting.SetValue(next, setting.GetValue(old));
            }
            else
            {
                log.Information("{Setting} is now {Value}", setting.Name, SettingsBinder.ShowSafely(setting, next));
            }
        }
    }
}
