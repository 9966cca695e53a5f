using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Spiders;

/// <summary>
/// Brings signals to the spider's listeners, one at a time and in order. With no listener, sending costs nothing.
/// </summary>
internal sealed class SignalDispatcher(Generations generations, ScriptErrorReporter errors)
{
    private readonly Lock _lock = new();

    public bool HasListeners => generations.Current.Extensions.Listeners.Length > 0;

    /// <summary>Ends when the listeners have had every signal sent so far.</summary>
    public Task Delivered { get; private set; } = Task.CompletedTask;

    public void Send(
        SignalKind kind,
        Request? request = null,
        Response? response = null,
        Item? item = null,
        string? reason = null,
        Exception? error = null
    )
    {
        if (!HasListeners)
            return;
        var code = generations.Hold();
        var signal = new Signal(kind, code.Crawl)
        {
            Request = request,
            Response = response,
            Item = item,
            Reason = reason,
            Exception = error,
        };
        lock (_lock)
            Delivered = DeliverAfter(Delivered, signal, code);
    }

    private async Task DeliverAfter(Task earlier, Signal signal, Generation code)
    {
        await earlier;

        // A listener's Fetch is its own, not part of the login or the page that caused the signal.
        CallScope.Current = null;
        foreach (var listener in code.Extensions.Listeners)
        {
            try
            {
                await code.Run(() => listener.OnSignal(signal));
            }
            catch (Exception error)
            {
                errors.ReportOutsidePage(error, $"in {listener.GetType().Name}, on {signal.Kind}");
            }
        }
        code.Release();
    }
}
