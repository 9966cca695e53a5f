namespace SpiderHost.Inference.Repair;

/// <summary>Recognises a record in other markup, by the texts and links that no other record has.</summary>
internal sealed class RecordIndex<TRecord>
    where TRecord : class
{
    private const int MaxPartLength = 30;
    private const int MinSharedLength = 6;
    private const double MinSharedShare = 0.25;

    private readonly Dictionary<string, TRecord> _owners;
    private readonly Dictionary<TRecord, int> _lengths;

    public RecordIndex(IReadOnlyList<TRecord> records, Func<TRecord, IEnumerable<string>> partsOf)
    {
        Records = records;
        _owners = records
            .SelectMany(record => partsOf(record).Select(ValueText.Key).Distinct().Select(key => (key, record)))
            .GroupBy(part => part.key)
            .Where(same => same.Count() == 1)
            .ToDictionary(same => same.Key, same => same.First().record);
        _lengths = _owners
            .GroupBy(part => part.Value)
            .ToDictionary(own => own.Key, own => own.Sum(part => LengthOf(part.Key)));
    }

    public IReadOnlyList<TRecord> Records { get; }

    /// <summary>The record that most of these parts belong to, if enough do and no other comes close.</summary>
    public TRecord? Find(IEnumerable<string> parts)
    {
        var shared = parts
            .Select(ValueText.Key)
            .Distinct()
            .Where(_owners.ContainsKey)
            .AggregateBy(key => _owners[key], 0, (length, key) => length + LengthOf(key))
            .OrderByDescending(each => each.Value)
            .Take(2)
            .ToList();
        return
            shared is [var (record, length), .. var rest]
            && length >= Math.Max(MinSharedLength, MinSharedShare * _lengths[record])
            && rest.TrueForAll(other => other.Value * 3 < length * 2)
            ? record
            : null;
    }

    private static int LengthOf(string key) => Math.Min(key.Length, MaxPartLength);
}
