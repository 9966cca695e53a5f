using System.Collections;
using System.Globalization;
using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace SpiderHost.Items;

/// <summary>
/// Copies a script's object into values that the host owns: null, string, bool, decimal, double, list and item.
/// System.Text.Json would keep the script's types in its caches, and so keep old code from unloading.
/// </summary>
internal static class PlainValue
{
    private const int MaxDepth = 64;

    private static readonly ConditionalWeakTable<Type, (string Name, Func<object, object?> Read)[]> Members = [];

    public static object? From(object? value) => From(value, 0);

    public static Item ToItem(object value) =>
        From(value) as Item
        ?? throw new UsageException(
            $"A {value.GetType().Name} is not an item. Give it a name, as in: new {{ value = ... }}."
        );

    /// <summary>Text as it is, nothing for null, and JSON for the rest.</summary>
    public static string ToText(object? plain) => plain as string ?? (plain is null ? "" : PlainJson.ToText(plain));

    /// <summary>True for what holds named values, as against a sequence.</summary>
    public static bool IsDictionary(object value) =>
        value
            is Item
                or ValueSet
                or IDictionary
                or JsonObject
                or Headers
                or IEnumerable<KeyValuePair<string, object?>>
                or IEnumerable<KeyValuePair<string, string?>>;

    private static object? From(object? value, int depth) =>
        value switch
        {
            null or string or bool or decimal => value,
            Item item when depth < MaxDepth => ToItem(item, item.TypeName, depth),
            int or long or short or byte or uint or ulong or ushort or sbyte => Convert.ToDecimal(
                value,
                CultureInfo.InvariantCulture
            ),
            double or float or Half or BigInteger or Int128 or UInt128 => PlainJson.ToNumber(
                Invariant((IFormattable)value, null)
            ),
            DateTime time => Invariant(time, "yyyy-MM-ddTHH:mm:ss.FFFFFFFK"),
            DateTimeOffset time => Invariant(time, "yyyy-MM-ddTHH:mm:ss.FFFFFFFzzz"),
            DateOnly date => Invariant(date, "yyyy-MM-dd"),
            TimeOnly time => Invariant(time, "HH:mm:ss.FFFFFFF"),
            char or Enum or Guid or TimeSpan or Uri or Version or Capture or System.Text.StringBuilder =>
                value.ToString(),
            byte[] bytes => Convert.ToBase64String(bytes),
            ReadOnlyMemory<byte> bytes => Convert.ToBase64String(bytes.Span),
            JsonElement json => PlainJson.Read(json),
            JsonNode json => PlainJson.Parse(Selectors.JsonText.Write(json)),
            Selector or SelectorList => throw new UsageException(
                "A selector is not a value. Call Text(), Get() or GetAll() on it."
            ),
            Field or FieldSet => throw new UsageException("A field is not a value. Read it with response.Read(field)."),
            Task => throw new UsageException("A task is not a value. Put await before it."),
            Request or Response or Delegate or Type or Stream or AngleSharp.Dom.INode => throw new UsageException(
                $"A {value.GetType().Name} cannot be stored. Keep the part that you need, such as its text or URL."
            ),
            _ when depth >= MaxDepth => throw new UsageException(
                $"A value nests over {MaxDepth} deep. Does it refer to itself?"
            ),
            IEnumerable<KeyValuePair<string, object?>> pairs => ToItem(pairs, null, depth),
            IEnumerable<KeyValuePair<string, string?>> pairs => ToItem(
                pairs.Select(pair => Pair(pair.Key, pair.Value)),
                null,
                depth
            ),
            IDictionary map => ToItem(
                map.Keys.Cast<object>().Select(key => Pair($"{From(key, depth + 1)}", map[key])),
                null,
                depth
            ),
            IEnumerable sequence => sequence.Cast<object?>().Select(each => From(each, depth + 1)).ToList(),
            ITuple tuple => Enumerable.Range(0, tuple.Length).Select(index => From(tuple[index], depth + 1)).ToList(),
            _ => ToItem(
                Members.GetValue(value.GetType(), FindMembers).Select(member => Pair(member.Name, member.Read(value))),
                value.GetType().Name.Contains('<') ? null : value.GetType().Name,
                depth
            ),
        };

    private static Item ToItem(IEnumerable<KeyValuePair<string, object?>> pairs, string? typeName, int depth)
    {
        var item = new Item { TypeName = typeName };
        foreach (var (name, value) in pairs)
            item[name] = From(value, depth + 1);
        return item;
    }

    private static (string, Func<object, object?>)[] FindMembers(Type type)
    {
        const BindingFlags Own = BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly;
        var members = new List<(string, Func<object, object?>)>(type.BaseType is { } parent ? FindMembers(parent) : []);
        foreach (var member in type.GetProperties(Own).Concat<MemberInfo>(type.GetFields(Own)))
        {
            if (member.GetCustomAttribute<JsonIgnoreAttribute>() is { Condition: JsonIgnoreCondition.Always })
                continue;
            var name = member.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? member.Name;
            if (member is FieldInfo field)
                members.Add((name, field.GetValue));
            else if (
                member is PropertyInfo { GetMethod: { IsPublic: true } getter }
                && getter.GetParameters().Length == 0
            )
                members.Add((name, owner => getter.Invoke(owner, BindingFlags.DoNotWrapExceptions, null, null, null)));
        }
        return [.. members];
    }

    private static KeyValuePair<string, object?> Pair(string name, object? value) => new(name, value);

    private static string Invariant(IFormattable value, string? format) =>
        value.ToString(format, CultureInfo.InvariantCulture);
}
