using System.Collections;
using Serilog;
using SpiderHost.Browser;
using SpiderHost.Connectors;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Engine.Storage.Sqlite;
using SpiderHost.Hosting;
using SpiderHost.Loading;
using SpiderHost.Loading.Sources;
using SpiderHost.Server.Configuration;

namespace SpiderHost.Cli.Projects;

/// <summary>
/// The current folder as a project: its spiders, its settings, and the data that SpiderHost keeps in it.
/// </summary>
internal sealed class Project(string? spidersPath, ILogger log)
{
    private const string VariablePrefix = "SPIDERHOST_";

    public string SpidersPath => spidersPath ?? "spiders";

    public SpiderFolder Spiders => field ??= new SpiderFolder(SpidersPath, DataFolder.For("cache"), log);

    public bool HasOwnSpidersPath => spidersPath is not null;

    /// <summary>
    /// The file that holds the history of a spider's runs with these arguments. The practice site's port is left out of
    /// the key, because it differs on each run.
    /// </summary>
    public static string HistoryFile(string spider, IReadOnlyDictionary<string, string> arguments, int? demoPort)
    {
        var text = string.Join('\n', arguments.OrderBy(pair => pair.Key, StringComparer.Ordinal))
            .Replace($"127.0.0.1:{demoPort ?? 0}", "demo");
        return DataFolder.For("history", spider, $"{Hash.Key(text)}.json");
    }

    public static string DetailsFolder(string spider) => DataFolder.For("history", spider, "details");

    /// <summary>Adds what the engine cannot create itself: secrets, connectors and the browser.</summary>
    public static CrawlPlan AddHostServices(CrawlPlan plan, Secrets secrets) =>
        plan with
        {
            Secrets = secrets,
            Connectors = ConnectorSet.Lazy(() => BuiltInConnectors.All),
            Browser = crawl => new ChromiumRenderer(crawl),
        };

    /// <summary>A job by its URL, or as <see cref="JobList.Find"/> finds it.</summary>
    public JobView OpenJob(string? given, Secrets secrets) =>
        given is not null && JobRecord.IsShared(given)
            ? BuiltInConnectors.ViewSharedJob(given, new(ReadSettings([]).Create(), secrets, log))
            : SqliteJobView.Open(JobList.Find(given));

    public string CheckFolder(SpiderFile spider) => Path.Combine(Spiders.Root, spider.Name + FolderScan.CheckSuffix);

    public SpiderWatcher Watch(SpiderFile file) => new(Spiders, file, [ProjectFile.Name], TimeProvider.System);

    public SettingLayers ReadSettings(IEnumerable<SettingValue> fromCommandLine) =>
        new(ProjectFile.ReadSettings(), [.. FromEnvironment(), .. fromCommandLine]);

    private static bool IsNoSetting(string variable) =>
        variable == DataFolder.Variable
        || ServerOptions.SecretVariables.Any(name => variable == name || variable == name + Secrets.FileSuffix);

    // The environment is shared with other programs and versions, so a name that is not known is only pointed out.
    private IEnumerable<SettingValue> FromEnvironment()
    {
        foreach (var variable in Environment.GetEnvironmentVariables().Cast<DictionaryEntry>())
        {
            if (
                variable is not { Key: string name, Value: string { Length: > 0 } value }
                || !name.StartsWith(VariablePrefix, StringComparison.OrdinalIgnoreCase)
                || IsNoSetting(name)
            )
                continue;
            if (SettingsBinder.Find(name[VariablePrefix.Length..]) is { } setting)
                yield return new SettingValue(setting.Name, value, name);
            else
                log.Warning(
                    "{Variable} is ignored. {Reason}",
                    name,
                    SettingsBinder.Unknown(name[VariablePrefix.Length..])
                );
        }
    }
}
