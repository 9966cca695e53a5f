using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost;

/// <summary>
/// JSON values by key that are stored with the job. A write is seen at once, and is stored with the page that made it.
/// </summary>
public sealed class SpiderState
{
    private readonly Dictionary<string, object?> _values = [];
    private readonly AsyncLocal<StateJournal?> _journal = new();
    private readonly StateJournal _outsidePages = new();
    private Dictionary<string, (int Sets, long Added)>? _uncommitted;
    private long _writes;

    // Set for a part of another state, which holds its values.
    private readonly (SpiderState Whole, string Prefix, Action OnRead)? _part;

    internal SpiderState() { }

    private SpiderState(SpiderState whole, string prefix, Action onRead) => _part = (whole, prefix, onRead);

    /// <summary>A copy of the value under a key, or null. Numbers are decimals; <see cref="Get"/> converts.</summary>
    public object? this[string key]
    {
        get
        {
            if (_part is var (whole, prefix, onRead))
            {
                onRead();
                return whole[prefix + key];
            }

            lock (_values)
                return PlainValue.From(_values.GetValueOrDefault(key));
        }
        set => Set(key, value);
    }

    /// <summary>The value under a key, converted to the wanted type, or the fallback if there is none.</summary>
    public T? Get<T>(string key, T? fallback = default) =>
        this[key] is { } value ? ValueConverter.To<T>(value, key) : fallback;

    /// <summary>Stores a copy of a value. Null removes the key.</summary>
    public void Set(string key, object? value) => Write(key, PlainValue.From(value), null);

    /// <summary>Adds to a number, which starts at 0, and returns the sum.</summary>
    public long Increment(string key, long by = 1) => ValueConverter.To<long>(Write(key, null, by), key);

    /// <summary>The values whose keys have a prefix, as a state of their own.</summary>
    internal SpiderState Part(string prefix, Action onRead) => new(this, prefix, onRead);

    internal List<string> Keys(string prefix)
    {
        lock (_values)
            return
            [
                .. _values
                    .Where(each => each.Value is not null && each.Key.StartsWith(prefix, StringComparison.Ordinal))
                    .Select(each => each.Key)
                    .Order(StringComparer.Ordinal),
            ];
    }

    internal void Load(IEnumerable<KeyValuePair<string, object?>> stored)
    {
        foreach (var (key, value) in stored)
            _values[key] = value;
    }

    /// <summary>
    /// For a shared job: starts to track each write until <see cref="MarkCommitted"/> is called for it, so that
    /// <see cref="MergeStored"/> does not overwrite it.
    /// </summary>
    internal void TrackUncommittedWrites() => _uncommitted = [];

    internal void MarkCommitted(IEnumerable<StateWrite> writes)
    {
        lock (_values)
        {
            foreach (var write in writes)
                TrackUncommitted(write, -1);
        }
    }

    /// <summary>Takes a shared job's stored value, keeping this worker's uncommitted writes on top of it.</summary>
    internal void MergeStored(string key, object? stored)
    {
        lock (_values)
        {
            if (_uncommitted!.GetValueOrDefault(key) is (0, var added))
                _values[key] = added == 0 ? stored : (stored as decimal? ?? 0) + added;
        }
    }

    /// <summary>Collects the writes of the calling method and of all that it awaits.</summary>
    internal StateJournal BeginPage()
    {
        var journal = new StateJournal();
        _journal.Value = journal;
        return journal;
    }

    internal List<StateWrite> TakeWritesOutsidePages()
    {
        lock (_values)
            return _outsidePages.Take();
    }

    /// <summary>A page that will run again must not count twice, so its increments are taken back.</summary>
    internal List<StateWrite> EndPage(StateJournal journal, bool willRunAgain)
    {
        lock (_values)
        {
            journal.IsClosed = true;
            var writes = journal.Take();
            if (!willRunAgain)
                return writes;

            var increments = writes.FindAll(write => write.By is not null);
            foreach (var write in increments)
            {
                if (_values.GetValueOrDefault(write.Key) is decimal number)
                    _values[write.Key] = number - write.By;
            }
            MarkCommitted(increments);
            return writes.FindAll(write => write.By is null);
        }
    }

    private object? Write(string key, object? value, long? by)
    {
        if (_part is var (whole, prefix, _))
            return whole.Write(prefix + key, value, by);

        lock (_values)
        {
            var result = by is null ? value : ValueConverter.To<decimal>(_values.GetValueOrDefault(key), key) + by;
            _values[key] = result;
            var write = new StateWrite(++_writes, key, value, by);
            (_journal.Value is { IsClosed: false } journal ? journal : _outsidePages).Add(write);
            TrackUncommitted(write, 1);
            return result;
        }
    }

    private void TrackUncommitted(StateWrite write, int sign)
    {
        if (_uncommitted is null)
            return;
        var (sets, added) = _uncommitted.GetValueOrDefault(write.Key);
        if (write.By is { } by)
            added += sign * by;
        else
            sets += sign;

        if (sets == 0 && added == 0)
            _uncommitted.Remove(write.Key);
        else
            _uncommitted[write.Key] = (sets, added);
    }
}
