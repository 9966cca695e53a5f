using System.Collections;
using Serilog;
using SpiderHost.Engine.Configuration;
using SpiderHost.Loading;

namespace SpiderHost.Cli;

/// <summary>The current folder as a project: its spiders, its settings, and the data that SpiderHost keeps in it.</summary>
internal sealed class Project(string? spidersPath, ILogger log)
{
    public const string DataFolder = ".spiderhost";

    private const string VariablePrefix = "SPIDERHOST_";

    public string SpidersPath => spidersPath ?? "spiders";

    public SpiderFolder Spiders => field ??= new SpiderFolder(SpidersPath, Path.Combine(DataFolder, "cache"), log);

    public static string NewJobFolder(string spider) =>
        Path.Combine(DataFolder, "jobs", $"{spider.Replace('/', '-')}-{DateTime.Now:yyyyMMdd-HHmmss}-{Random.Shared.Next(1 << 16):x4}");

    public SettingLayers ReadSettings(IEnumerable<SettingValue> fromCommandLine) =>
        new(ProjectFile.ReadSettings(), [.. FromEnvironment(), .. fromCommandLine]);

    // The environment is shared with other programs and versions, so a name that is not known is only pointed out.
    private IEnumerable<SettingValue> FromEnvironment()
    {
        foreach (var variable in Environment.GetEnvironmentVariables().Cast<DictionaryEntry>())
        {
            if (variable is not { Key: string name, Value: string { Length: > 0 } value } || !name.StartsWith(VariablePrefix, StringComparison.OrdinalIgnoreCase))
                continue;
            if (SettingsBinder.Find(name[VariablePrefix.Length..]) is { } setting)
                yield return new SettingValue(setting.Name, value, name);
            else
                log.Warning("{Variable} is ignored. {Reason}", name, SettingsBinder.Unknown(name[VariablePrefix.Length..]));
        }
    }
}
