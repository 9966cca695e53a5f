using SpiderHost.Items;

namespace SpiderHost;

/// <summary>A job's statistics, under Scrapy's keys. They are stored with the job.</summary>
public sealed class Stats
{
    private readonly Dictionary<string, long> _counts = [];
    private readonly Dictionary<string, object?> _others = [];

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
            _counts[key] = _counts.GetValueOrDefault(key) + by;
    }

    /// <summary>Raises a counter to a value, if it is lower.</summary>
    public void Max(string key, long value)
    {
        lock (_counts)
            _counts[key] = Math.Max(value, _counts.GetValueOrDefault(key, long.MinValue));
    }

    /// <summary>Sets a statistic to any JSON value.</summary>
    public void Set(string key, object? value)
    {
        var plain = PlainValue.From(value);
        lock (_counts)
        {
            _counts.Remove(key);
            _others.Remove(key);
            if (plain is decimal number && decimal.IsInteger(number) && Math.Abs(number) < long.MaxValue)
                _counts[key] = (long)number;
            else
                _others[key] = plain;
        }
    }

    /// <summary>Every statistic as it is now, in the order of the keys.</summary>
    public Item Snapshot()
    {
        lock (_counts)
        {
            return new Item(
                _counts
                    .Select(count => KeyValuePair.Create(count.Key, (object?)(decimal)count.Value))
                    .UnionBy(_others, pair => pair.Key)
                    .OrderBy(pair => pair.Key, StringComparer.Ordinal)
            );
        }
    }
}
