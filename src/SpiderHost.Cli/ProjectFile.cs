using System.Text.Json;
using SpiderHost.Engine.Configuration;
using SpiderHost.Text;

namespace SpiderHost.Cli;

/// <summary>spiderhost.json, whose keys are settings. Comments and trailing commas are fine.</summary>
internal static class ProjectFile
{
    public const string Name = "spiderhost.json";

    public static List<SettingValue> ReadSettings()
    {
        var text = File.Exists(Name) ? TextFile.Read(Name) : "";
        if (string.IsNullOrWhiteSpace(text))
            return [];
        try
        {
            var root = JsonElement.Parse(text, new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
            return root.ValueKind == JsonValueKind.Object
                ? [.. SettingsIn(root)]
                : throw new UsageException($$"""{{Name}} must hold an object, such as { "DownloadDelay": 0.5 }.""");
        }
        catch (JsonException error)
        {
            throw new UsageException($"{Name}({error.LineNumber + 1},{error.BytePositionInLine + 1}) is not valid JSON: {error.Message.Split(" LineNumber:")[0]}");
        }
    }

    private static IEnumerable<SettingValue> SettingsIn(JsonElement section) => section.EnumerateObject().SelectMany(entry => entry switch
    {
        { Name: "$schema" } or { Value.ValueKind: JsonValueKind.Null } => [],
        { Name: "settings" or "Settings", Value.ValueKind: JsonValueKind.Object } => SettingsIn(entry.Value),
        { Value.ValueKind: JsonValueKind.String } => [new SettingValue(entry.Name, entry.Value.GetString()!, Name)],
        _ => [new SettingValue(entry.Name, entry.Value.GetRawText(), Name)],
    });
}
