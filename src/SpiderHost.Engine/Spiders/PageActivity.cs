namespace SpiderHost.Engine.Spiders;

/// <summary>
/// What the spider's code is doing for one page. It tells which page holds a thread when the code hangs, or when it
/// kills the process.
/// </summary>
/// <param name="onThread">
/// Called with true when the code begins to run on a thread, and with false when it leaves it.
/// </param>
internal sealed class PageActivity(Action<bool>? onThread)
{
    private static readonly AsyncLocal<PageActivity?> OfPage = new();

    // This one is set only within the spider's code. The runtime reports each thread that enters or leaves that code.
    private static readonly AsyncLocal<PageActivity?> OfCode = new(change =>
    {
        change.PreviousValue?.CountThread(-1);
        change.CurrentValue?.CountThread(1);
    });

    private int _threads;
    private int _engineWaits;
    private int _hasEnded;

    /// <summary>It flows through awaits, to all that is done for the page.</summary>
    public static PageActivity? Current
    {
        get => OfPage.Value;
        set => OfPage.Value = value;
    }

    /// <summary>Grows whenever the code yields or fetches something.</summary>
    public int Progress { get; set; }

    /// <summary>Grows whenever the code goes on after an await.</summary>
    public int Resumptions { get; private set; }

    public bool IsInCallback { get; set; }

    public bool HoldsThread => Volatile.Read(ref _threads) > 0;

    public bool WaitsForEngine => Volatile.Read(ref _engineWaits) > 0;

    /// <summary>Marks the start of the spider's code, until the calling task ends.</summary>
    public static void EnterSpiderCode() => OfCode.Value = Current;

    /// <summary>Until the result is disposed, the time is the engine's and not the code's.</summary>
    public IDisposable WaitForEngine()
    {
        Interlocked.Increment(ref _engineWaits);
        return new EngineWait(this);
    }

    /// <summary>True for the first caller, who may then commit the page.</summary>
    public bool TryEnd() => Interlocked.Exchange(ref _hasEnded, 1) == 0;

    private void CountThread(int change)
    {
        Interlocked.Add(ref _threads, change);
        if (change > 0)
            Resumptions++;
        onThread?.Invoke(change > 0);
    }

    private sealed class EngineWait(PageActivity activity) : IDisposable
    {
        public void Dispose()
        {
            activity.Progress++;
            Interlocked.Decrement(ref activity._engineWaits);
        }
    }
}
