using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.History;

/// <summary>Tells which record an item is, and whether two readings of one differ.</summary>
/// <param name="keyFields">The setting ItemKey.</param>
/// <param name="ignoredFields">The setting IgnoreChangesIn.</param>
internal sealed class RecordKeys(IReadOnlyList<string> keyFields, IReadOnlyList<string> ignoredFields)
{
    private static readonly JsonReaderOptions Options = new() { MaxDepth = int.MaxValue };

    private readonly byte[][] _keyNames = [.. keyFields.Distinct().Select(Encoding.UTF8.GetBytes)];
    private readonly byte[][] _ignoredNames = [.. ignoredFields.Select(Encoding.UTF8.GetBytes)];

    public IReadOnlyList<string> Fields => keyFields;

    public IReadOnlyList<string> IgnoredFields => ignoredFields;

    /// <summary>
    /// Hashes of an item's key and of its values, read from its bytes for speed. Null if a part of the key is empty.
    /// The key 12 is the key "12".
    /// </summary>
    public (ulong Key, ulong Values)? HashesOf(StoredItem item)
    {
        var (key, values, found) = (Hash.Of(item.Type ?? ""), 0UL, 0);
        var reader = new Utf8JsonReader(item.Json, Options);
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var start = (int)reader.TokenStartIndex;
            var (part, isIgnored) = (IndexIn(_keyNames, ref reader), IndexIn(_ignoredNames, ref reader) >= 0);
            reader.Read();
            var valueStart = (int)reader.TokenStartIndex;
            reader.Skip();
            var end = (int)reader.BytesConsumed;
            if (!isIgnored)
                values += XxHash3.HashToUInt64(item.Json.AsSpan(start..end));

            var value = reader.TokenType == JsonTokenType.String ? reader.ValueSpan : item.Json.AsSpan(valueStart..end);
            if (part < 0 || reader.TokenType == JsonTokenType.Null || value.IsEmpty)
                continue;

            key += XxHash3.HashToUInt64(value, seed: part + 1);
            found++;
        }

        return found == _keyNames.Length ? (key, values) : null;
    }

    /// <summary>The old values of the fields that differ. A field that is absent is null.</summary>
    public Item Differences(Item before, Item after) =>
        new(
            after
                .Keys.Union(before.Keys)
                .Where(name => !ignoredFields.Contains(name) && !AreEqual(before[name], after[name]))
                .Select(name => KeyValuePair.Create(name, before[name]))
        );

    /// <summary>A hash of the values on a listing's line that count. It is never 0.</summary>
    public ulong HashOfLine(IEnumerable<KeyValuePair<string, object?>> values)
    {
        var counted = new Item();
        foreach (var (name, value) in values)
        {
            if (!ignoredFields.Contains(name))
                counted[name] = value;
        }

        return Hash.Of(PlainJson.ToText(counted)) | 1;
    }

    private static bool AreEqual(object? one, object? other) =>
        (one, other) switch
        {
            (Item first, Item second) => first.Keys.Union(second.Keys).All(name => AreEqual(first[name], second[name])),
            (List<object?> first, List<object?> second) => first.Count == second.Count
                && first.Zip(second, AreEqual).All(isEqual => isEqual),
            _ => Equals(one, other),
        };

    private static int IndexIn(byte[][] names, ref Utf8JsonReader reader)
    {
        for (var index = 0; index < names.Length; index++)
        {
            if (reader.ValueTextEquals(names[index]))
                return index;
        }

        return -1;
    }
}
