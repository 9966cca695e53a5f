using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Runtime;
using SpiderHost.Loading;

namespace SpiderHost.Cli.Running;

/// <summary>
/// Gives a running crawl each new version of its spider. A version that does not load changes nothing.
/// </summary>
internal sealed class Reloader : IDisposable
{
    // A slow save looks like a broken one until it is done, so an error waits this long before it is shown.
    private static readonly TimeSpan ErrorDelay = TimeSpan.FromMilliseconds(300);

    // A script's top level or constructor may never return.
    private static readonly TimeSpan StartTimeout = TimeSpan.FromSeconds(10);

    private readonly SpiderWatcher _watcher;
    private readonly Crawl _crawl;
    private readonly Func<SettingLayers> _readSettings;
    private readonly Terminal _terminal;
    private readonly CancellationTokenSource _ended = new();
    private readonly Lock _lock = new();

    public Reloader(SpiderWatcher watcher, Crawl crawl, Func<SettingLayers> readSettings, Terminal terminal)
    {
        (_watcher, _crawl, _readSettings, _terminal) = (watcher, crawl, readSettings, terminal);
        _ = Task.Run(Watch);
    }

    public void Dispose()
    {
        lock (_lock)
            _ended.Cancel();
    }

    private async Task Watch()
    {
        while (true)
        {
            await _watcher.WaitForChange(_ended.Token);
            if (await TryReload() is not { } problem)
                continue;
            await Task.Delay(ErrorDelay, _ended.Token);
            if (_watcher.HasChanged)
                continue;
            if (_watcher.IsDeleted)
                _terminal.Log.Warning("The spider's file is gone; the last good version runs on");
            else
                _terminal.Log.Error("Not reloaded; the last good version runs on\n{Problem}", problem);
        }
    }

    private async Task<string?> TryReload()
    {
        try
        {
            var code = await DedicatedThread.Run(_watcher.Load);
            var next = await DedicatedThread.Run(() => _crawl.Prepare(code, _readSettings())).WaitAsync(StartTimeout);
            lock (_lock)
            {
                if (_ended.IsCancellationRequested)
                    return null;
                _crawl.Reload(next);
                _terminal.Apply(_crawl.Settings);
                _terminal.Log.Information("Reloaded {Spider}", code.Name);
            }

            // Old code, and the compiler's native memory, go only in a full collection, which a crawl seldom has.
            GC.Collect();
            return null;
        }
        catch (Exception error)
        {
            return error switch
            {
                UsageException => error.Message,
                TimeoutException =>
                    $"The script's top level or constructor did not return within {StartTimeout.TotalSeconds} s.",
                _ => error.ToString(),
            };
        }
    }
}
