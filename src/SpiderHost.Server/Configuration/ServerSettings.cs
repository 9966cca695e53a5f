using SpiderHost.Hosting;
using SpiderHost.Loading.Json;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Configuration;

/// <summary>The "server" and "schedules" parts of spiderhost.json.</summary>
internal sealed record ServerSettings
{
    private const string AnySpider = "*";

    private static readonly string[] Keys =
    [
        "maxJobs",
        "maxJobsPerSpider",
        "keepFinished",
        "webhook",
        "hosts",
        "dataFolders",
    ];

    public required int MaxJobs { get; init; }

    public required Dictionary<string, int> MaxJobsBySpider { get; init; }

    public required int KeepFinished { get; init; }

    public required Uri? Webhook { get; init; }

    public required List<string> Hosts { get; init; }

    public required List<string> DataFolders { get; init; }

    public required List<Schedule> Schedules { get; init; }

    public static ServerSettings Read(ServerOptions options, JsonSource? root)
    {
        var server = root?["server"]?.WithKeys(Keys);
        var limits = server?["maxJobsPerSpider"] switch
        {
            null => [],
            { IsObject: true } byName => byName.Members.ToDictionary(
                each => each.Key,
                each => ReadPositive(each.Value)
            ),
            var forAll => new Dictionary<string, int> { [AnySpider] = ReadPositive(forAll) },
        };
        if (options.MaxJobsPerSpider is { } limit)
            limits[AnySpider] = limit;
        return new ServerSettings
        {
            MaxJobs = options.MaxJobs
                ?? (server?["maxJobs"] is { } max ? ReadPositive(max) : 2 * Environment.ProcessorCount),
            MaxJobsBySpider = limits,
            KeepFinished = server?["keepFinished"] is { } kept ? ReadPositive(kept) : 2000,
            Webhook = server?["webhook"] is { } hook ? ReadUrl(hook, options.Secrets) : null,
            Hosts = server?["hosts"]?.Entries.ConvertAll(host => host.Text) ?? [],
            DataFolders = server?["dataFolders"]?.Entries.ConvertAll(folder => Path.GetFullPath(folder.Text)) ?? [],
            Schedules = [.. (root?["schedules"]?.Members ?? []).Select(each => Schedule.Read(each.Key, each.Value))],
        };
    }

    /// <summary>The only folders that a job may read pages and lists from; null for any.</summary>
    public List<string>? GetDataFolders(ServerJob job) =>
        job is { IsFromCaller: true, Arguments.Count: > 0, CommandLineFolder: null } ? DataFolders : null;

    public int GetMaxJobs(string spider) =>
        MaxJobsBySpider.GetValueOrDefault(spider, MaxJobsBySpider.GetValueOrDefault(AnySpider, int.MaxValue));

    private static int ReadPositive(JsonSource json) =>
        json.Integer > 0 ? json.Integer : throw json.Error("this must be 1 or more.");

    private static Uri ReadUrl(JsonSource json, Secrets secrets)
    {
        var text = new Placeholders(placeholder => $"{{{placeholder.Name}}}", secrets.Get).Fill(json.Text);
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
            throw json.Error("the webhook must be an http or https URL.");
        return url;
    }
}
