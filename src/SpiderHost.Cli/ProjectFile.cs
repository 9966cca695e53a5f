using SpiderHost.Cli.Running;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Loading;
using SpiderHost.Loading.Json;
using SpiderHost.Text;

namespace SpiderHost.Cli;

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

    public static IEnumerable<SettingValue> SettingsIn(JsonSource section) =>
        section.Members.SelectMany(member =>
            member switch
            {
                { Key: "$schema" } or { Value.Content: null } => [],
                _ when Spelling.Fold(member.Key) is GroupsKey or "schedules" or "server" => [],
                _ when Spelling.Fold(member.Key) == "settings" => SettingsIn(member.Value),
                _ =>
                [
                    new SettingValue(
                        member.Key,
                        PlainValue.ToText(member.Value.ToPlain(text => text)),
                        $"{member.Value.File}, line {member.Value.Line}"
                    ),
                ],
            }
        );

    public static JsonSource? Read() =>
        File.Exists(Name) && !string.IsNullOrWhiteSpace(TextFile.Read(Name))
            ? JsonSource.Read(Path.GetFullPath(Name), new SourceFiles())
            : null;
}
