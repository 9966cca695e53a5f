namespace SpiderHost.Hosting;

/// <summary>
/// How many items have a value in each field. A field of a named type of item is counted as Type.field.
/// </summary>
internal sealed class FillRates
{
    // Items whose keys come from the page could otherwise name fields without end.
    private const int MaxFields = 500;

    private readonly Dictionary<string, TypeCounts> _kinds = [];

    /// <summary>The page of the first item, which stands as the example for a field that no item has.</summary>
    public string? FirstUrl { get; private set; }

    public static FillRates From(Item? stored)
    {
        var rates = new FillRates { FirstUrl = stored?["firstUrl"] as string };
        foreach (var (type, value) in stored?["kinds"] as Item ?? [])
        {
            var json = (Item)value!;
            var kind = new TypeCounts { Items = (long)(decimal)json["items"]! };
            rates._kinds[type] = kind;
            foreach (var (name, count) in (Item)json["fields"]!)
                kind.Fields[name] = ((long)(decimal)((List<object?>)count!)[0]!, ((List<object?>)count)[1] as string);
        }
        return rates;
    }

    /// <summary>The rates of several workers as one.</summary>
    public static List<FillRate> Merge(IEnumerable<Item> stored)
    {
        var merged = new List<FillRate>();
        foreach (var rates in stored.SelectMany(each => From(each).All()).GroupBy(rate => rate.Field))
        {
            var filled = rates.Sum(rate => rate.Filled);
            var items = rates.Sum(rate => rate.Items);
            merged.Add(new FillRate(rates.Key, filled, items, rates.Max(rate => rate.EmptyOn)));
        }
        return merged;
    }

    public static bool IsEmpty(object? value) => value is null or "" or List<object?> { Count: 0 } or Item { Count: 0 };

    public void Add(Item item, string url)
    {
        lock (_kinds)
        {
            FirstUrl ??= url;
            if (!_kinds.TryGetValue(item.TypeName ?? "", out var kind))
            {
                kind = new TypeCounts();
                _kinds[item.TypeName ?? ""] = kind;
            }
            foreach (var name in item.Keys.Where(_ => kind.Fields.Count < MaxFields))
                kind.Fields.TryAdd(name, (0, kind.Items == 0 ? null : FirstUrl));
            kind.Items++;
            for (var index = 0; index < kind.Fields.Count; index++)
            {
                var (name, (filled, emptyOn)) = kind.Fields.GetAt(index);
                var isEmpty = IsEmpty(item[name]);
                kind.Fields.SetAt(index, isEmpty ? (filled, emptyOn ?? url) : (filled + 1, emptyOn));
                if (index == kind.EmptyRuns.Count)
                    kind.EmptyRuns.Add(0);
                kind.EmptyRuns[index] = isEmpty ? kind.EmptyRuns[index] + 1 : 0;
            }
        }
    }

    /// <summary>Takes back an item that a later reading of its page has replaced.</summary>
    public void Remove(Item item)
    {
        lock (_kinds)
        {
            if (!_kinds.TryGetValue(item.TypeName ?? "", out var kind))
                return;
            kind.Items--;
            for (var index = 0; index < kind.Fields.Count; index++)
            {
                var (name, (filled, emptyOn)) = kind.Fields.GetAt(index);
                if (!IsEmpty(item[name]))
                    filled--;
                kind.Fields.SetAt(index, (filled, filled == kind.Items ? null : emptyOn));
            }
        }
    }

    public List<FillRate> All()
    {
        lock (_kinds)
            return [.. _kinds.SelectMany(kind => kind.Value.Rates(kind.Key))];
    }

    public Item ToItem()
    {
        lock (_kinds)
        {
            var kinds = new Item();
            foreach (var (type, kind) in _kinds)
            {
                var fields = kind.Fields.Select(field =>
                    KeyValuePair.Create(
                        field.Key,
                        (object?)new List<object?> { field.Value.Filled, field.Value.EmptyOn }
                    )
                );
                kinds[type] = new Item { ["items"] = kind.Items, ["fields"] = new Item(fields) };
            }
            return new Item { ["firstUrl"] = FirstUrl, ["kinds"] = kinds };
        }
    }

    private sealed class TypeCounts
    {
        public long Items { get; set; }

        public OrderedDictionary<string, (long Filled, string? EmptyOn)> Fields { get; } = [];

        /// <summary>In the order of <see cref="Fields"/>. They are not stored, so each run counts afresh.</summary>
        public List<long> EmptyRuns { get; } = [];

        public IEnumerable<FillRate> Rates(string type)
        {
            foreach (var (index, (name, (filled, emptyOn))) in Fields.Index())
            {
                yield return new FillRate(type.Length == 0 ? name : $"{type}.{name}", filled, Items, emptyOn)
                {
                    EmptyRun = EmptyRuns.ElementAtOrDefault(index),
                };
            }
        }
    }
}

/// <summary>One field's count, and the first page on which it was empty.</summary>
internal sealed record FillRate(string Field, long Filled, long Items, string? EmptyOn)
{
    /// <summary>How many of the latest items in a row had no value.</summary>
    public long EmptyRun { get; init; }

    public double Share => Items == 0 ? 0 : (double)Filled / Items;

    /// <summary>Rounded so that 100% means all and 0% means none.</summary>
    public string Percent =>
        Filled switch
        {
            0 => "0%",
            _ when Filled == Items => "100%",
            _ => $"{Math.Clamp((int)Math.Round(100 * Share), 1, 99)}%",
        };
}
