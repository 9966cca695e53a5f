using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// Sends SpiderIdle each time the crawl runs out of work. The crawl ends once the listeners add nothing.
/// </summary>
internal sealed class IdleWatcher(SignalDispatcher signals, CommitQueue commits, CrawlStop stop, WakeSignal wake)
{
    private Task? _delivery;

    public bool IsDrained(bool isIdle)
    {
        if (!isIdle || !signals.HasListeners || stop.Reason is not null)
        {
            _delivery = null;
            return isIdle;
        }

        if (_delivery is null)
        {
            signals.Send(SignalKind.SpiderIdle);
            _delivery = signals.Delivered;
            _delivery.GetAwaiter().OnCompleted(wake.Set);
        }

        return _delivery.IsCompleted && commits.IsEmpty;
    }
}
