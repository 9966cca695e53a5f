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

    /// <summary>The most items in a row that have lacked one field in this run.</summary>
    public long LongestEmptyRun { get; private set; }

    public static FillRates From(Item? stored)
    {
        var rates = new FillRates { FirstUrl = stored?["firstUrl"] as string };
        foreach (var (type, value) in stored?["kinds"] as Item ?? [])
        {
            var json = (Item)value!;
            var kind = new TypeCounts { Items = (long)(decimal)json["items"]! };
            rates._kinds[type] = kind;
            foreach (var (name, count) in (Item)json["fields"]!)
                kind.Fields[name] = new()
                {
                    Filled = (long)(decimal)((List<object?>)count!)[0]!,
                    EmptyOn = ((List<object?>)count)[1] as string,
                };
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
            foreach (var name in item.Keys)
            {
                if (kind.Fields.Count < MaxFields && !kind.Fields.ContainsKey(name))
                    kind.Fields[name] = new() { EmptyOn = kind.Items == 0 ? null : FirstUrl };
            }

            kind.Items++;
            foreach (var (name, count) in kind.Fields)
            {
                var isEmpty = IsEmpty(item[name]);
                count.Filled += isEmpty ? 0 : 1;
                count.EmptyOn ??= isEmpty ? url : null;
                count.EmptyRun = isEmpty ? count.EmptyRun + 1 : 0;
                LongestEmptyRun = Math.Max(LongestEmptyRun, count.EmptyRun);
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
            foreach (var (name, count) in kind.Fields)
            {
                if (!IsEmpty(item[name]))
                    count.Filled--;
                if (count.Filled == kind.Items)
                    count.EmptyOn = null;
            }
        }
    }

    public List<FillRate> All()
    {
        var rates = new List<FillRate>();
        lock (_kinds)
        {
            foreach (var (type, kind) in _kinds)
            {
                foreach (var (name, count) in kind.Fields)
                    rates.Add(
                        new(type.Length == 0 ? name : $"{type}.{name}", count.Filled, kind.Items, count.EmptyOn)
                        {
                            EmptyRun = count.EmptyRun,
                        }
                    );
            }
        }

        return rates;
    }

    public Item ToItem()
    {
        lock (_kinds)
        {
            var kinds = new Item();
            foreach (var (type, kind) in _kinds)
            {
                var fields = new Item();
                foreach (var (name, count) in kind.Fields)
                    fields[name] = new List<object?> { count.Filled, count.EmptyOn };
                kinds[type] = new Item { ["items"] = kind.Items, ["fields"] = fields };
            }
            return new Item { ["firstUrl"] = FirstUrl, ["kinds"] = kinds };
        }
    }

    private sealed class TypeCounts
    {
        public long Items { get; set; }

        public OrderedDictionary<string, FieldCounts> Fields { get; } = [];
    }

    private sealed class FieldCounts
    {
        public long Filled { get; set; }

        public string? EmptyOn { get; set; }

        /// <summary>It is not stored, so each run counts afresh.</summary>
        public long EmptyRun { get; set; }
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
