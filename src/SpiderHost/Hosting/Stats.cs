using System.Runtime.InteropServices;
using SpiderHost.Items;

namespace SpiderHost;

/// <summary>A job's statistics, under Scrapy's keys. They are stored with the job.</summary>
public sealed class Stats
{
    private readonly Dictionary<string, long> _counts = [];
    private readonly Dictionary<string, object?> _others = [];
    private StatChanges? _changes;

    internal Stats() { }

    /// <summary>A counter's value, or 0.</summary>
    public long this[string key]
    {
        get
        {
            lock (_counts)
                return _counts.GetValueOrDefault(key);
        }
    }

    /// <summary>Adds to a counter.</summary>
    public void Increment(string key, long by = 1)
    {
        lock (_counts)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(_counts, key, out _) += by;
            _changes?.Added[key] = _changes.Added.GetValueOrDefault(key) + by;
        }
    }

    /// <summary>Raises a counter to a value, if it is lower.</summary>
    public void Max(string key, long value)
    {
        lock (_counts)
        {
            if (value <= _counts.GetValueOrDefault(key, long.MinValue))
                return;
            _counts[key] = value;
            _changes?.Raised[key] = value;
        }
    }

    /// <summary>Sets a statistic to any JSON value.</summary>
    public void Set(string key, object? value)
    {
        var plain = PlainValue.From(value);
        lock (_counts)
        {
            Put(key, plain);
            _changes?.Set[key] = plain;
            _changes?.Added.Remove(key);
        }
    }

    /// <summary>Every statistic as it is now, in the order of the keys.</summary>
    public Item Snapshot()
    {
        lock (_counts)
        {
            List<string> keys = [.. _counts.Keys, .. _others.Keys];
            keys.Sort(StringComparer.Ordinal);
            var snapshot = new Item();
            foreach (var key in keys)
                snapshot[key] = _counts.TryGetValue(key, out var count) ? (decimal)count : _others[key];
            return snapshot;
        }
    }

    /// <summary>For a shared job: what has changed since the last call. Nothing is noted before the first.</summary>
    internal StatChanges TakeChanges()
    {
        lock (_counts)
            return Interlocked.Exchange(ref _changes, new StatChanges()) ?? new StatChanges();
    }

    /// <summary>
    /// Takes a shared job's stored statistic, keeping what has changed here since <see cref="TakeChanges"/>.
    /// </summary>
    internal void MergeStored(string key, object? value)
    {
        lock (_counts)
        {
            if (_changes is null || (!_changes.Set.ContainsKey(key) && !_changes.Raised.ContainsKey(key)))
                Put(key, value is decimal number ? number + (_changes?.Added.GetValueOrDefault(key) ?? 0) : value);
        }
    }

    private void Put(string key, object? plain)
    {
        _counts.Remove(key);
        _others.Remove(key);
        if (plain is decimal number && decimal.IsInteger(number) && Math.Abs(number) < long.MaxValue)
            _counts[key] = (long)number;
        else
            _others[key] = plain;
    }
}

internal sealed class StatChanges
{
    public Dictionary<string, object?> Set { get; } = [];

    public Dictionary<string, long> Raised { get; } = [];

    public Dictionary<string, long> Added { get; } = [];
}
