using System.Text.Json;

namespace SpiderHost.Loading.Json;

/// <summary>
/// The JSON Schema that gives editors completion. It is also the one list of the keys that a JSON spider may have.
/// </summary>
internal static class SpiderSchema
{
    public const string FileName = "spider.schema.json";

    public static string Text { get; } =
        new StreamReader(typeof(SpiderSchema).Assembly.GetManifestResourceStream(FileName)!).ReadToEnd();

    private static JsonElement Root { get; } = JsonElement.Parse(Text);

    public static List<string> KeysOfSpider => KeysIn(Root);

    public static List<string> KeysOf(string part) => KeysIn(Root.GetProperty("definitions").GetProperty(part));

    private static List<string> KeysIn(JsonElement schema)
    {
        var keys = new List<string>();
        if (schema.TryGetProperty("properties", out var own))
            keys.AddRange(own.EnumerateObject().Select(key => key.Name).Where(key => key[0] != '$'));
        if (schema.TryGetProperty("allOf", out var parts))
        {
            foreach (var part in parts.EnumerateArray())
                keys.AddRange(KeysOf(part.GetProperty("$ref").GetString()!.Split('/')[^1]));
        }
        return keys;
    }
}
