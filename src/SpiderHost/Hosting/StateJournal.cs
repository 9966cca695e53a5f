namespace SpiderHost.Hosting;

/// <summary>
/// A set, or an increment if it has <paramref name="By"/>. Pages end out of order, so writes are numbered.
/// </summary>
internal sealed record StateWrite(long Order, string Key, object? Value, long? By);

/// <summary>The writes to State that wait for their page's commit.</summary>
internal sealed class StateJournal
{
    private List<StateWrite>? _writes;

    public bool IsClosed { get; set; }

    public void Add(StateWrite write)
    {
        _writes ??= [];
        _writes.Add(write);
    }

    public List<StateWrite> Take() => Interlocked.Exchange(ref _writes, null) ?? [];
}
