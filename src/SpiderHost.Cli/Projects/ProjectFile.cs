using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Loading.Json;
using SpiderHost.Loading.Sources;
using SpiderHost.Text;

namespace SpiderHost.Cli.Projects;

/// <summary>
/// spiderhost.json, whose keys are settings, besides "groups", "schedules" and "server". Comments and trailing commas
/// are fine.
/// </summary>
internal static class ProjectFile
{
    public const string Name = "spiderhost.json";

    private const string GroupsKey = "groups";

    public static JsonSource? Groups => Read()?[GroupsKey];

    public static List<SettingValue> ReadSettings() => Read() is { } root ? [.. SettingsIn(root)] : [];

    public static IEnumerable<SettingValue> SettingsIn(JsonSource section)
    {
        foreach (var (key, value) in section.Members)
        {
            if (key == "$schema" || value.Content is null || Spelling.Fold(key) is GroupsKey or "schedules" or "server")
                continue;
            if (Spelling.Fold(key) == "settings")
            {
                foreach (var nested in SettingsIn(value))
                    yield return nested;
            }
            else
            {
                var text = PlainValue.ToText(value.ToPlain(text => text));
                yield return new SettingValue(key, text, $"{value.File}, line {value.Line}");
            }
        }
    }

    public static JsonSource? Read() =>
        File.Exists(Name) && !string.IsNullOrWhiteSpace(TextFile.Read(Name))
            ? JsonSource.Read(Path.GetFullPath(Name), new SourceFiles())
            : null;
}
