using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using SpiderHost.Text;

namespace SpiderHost.Items;

/// <summary>Turns a stored value back into the type that a script asks for.</summary>
internal static class ValueConverter
{
    // One set of options for each type, so that the metadata they cache does not keep an old script loaded.
    private static readonly ConditionalWeakTable<Type, JsonSerializerOptions> Options = [];

    public static T? To<T>(object? value, string name)
    {
        if (value is null)
            return default;
        if (value is T same)
            return same;

        var plain = PlainValue.From(value);
        var json = PlainJson.ToText(plain);
        if (typeof(T) == typeof(string))
            return (T)(plain as string ?? (object)json);
        try
        {
            return JsonSerializer.Deserialize<T>(json, Options.GetValue(typeof(T), _ => new JsonSerializerOptions
            {
                TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
                NumberHandling = JsonNumberHandling.AllowReadingFromString,
                PropertyNameCaseInsensitive = true,
                IncludeFields = true,
                Converters = { new JsonStringEnumConverter() },
            }));
        }
        catch (JsonException)
        {
            var type = Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T);
            throw new InvalidCastException($"'{name}' is {Spelling.Shorten(json)}, which is not a {type.Name}.");
        }
    }
}
