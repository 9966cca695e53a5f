using System.IO.Hashing;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>The records that are to be taken out of a file, each as often as it was removed.</summary>
internal sealed class StaleRecords(IEnumerable<byte[]> records)
{
    private readonly Dictionary<UInt128, int> _counts = records
        .CountBy(record => XxHash128.HashToUInt128(record))
        .ToDictionary();

    public bool AreAllFound => _counts.Count == 0;

    /// <summary>True if the record is to be left out.</summary>
    public bool Take(ReadOnlySpan<byte> record)
    {
        var hash = XxHash128.HashToUInt128(record);
        if (!_counts.Remove(hash, out var count))
            return false;
        if (count > 1)
            _counts[hash] = count - 1;
        return true;
    }
}
