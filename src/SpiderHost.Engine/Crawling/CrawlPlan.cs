using System.Net;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Downloading.Network;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;
using SpiderHost.Rendering;

namespace SpiderHost.Engine.Crawling;

/// <summary>What to crawl, where its job lives and where its items go.</summary>
internal sealed record CrawlPlan(string JobFolder)
{
    private const string ReplayFolder = ".replay";

    public IReadOnlyDictionary<string, string> Arguments { get; init; } = new Dictionary<string, string>();

    public SettingLayers Settings { get; init; } = SettingLayers.None;

    /// <summary>Null leaves it to the spider's settings, and else to <see cref="DefaultOutputs"/>.</summary>
    public IReadOnlyList<OutputTarget>? Outputs { get; init; } = [];

    public IReadOnlyList<OutputTarget> DefaultOutputs { get; init; } = [];

    /// <summary>Null for a job whose arguments are the user's own.</summary>
    public FileAccessPolicy? FileAccessPolicy { get; init; }

    public Secrets Secrets { get; init; } = Secrets.FromEnvironment();

    /// <summary>What the caller needs to resume the job. It is stored, and not read by the engine.</summary>
    public Item? Command { get; init; }

    /// <summary>Queues the job's failed requests again, even if it has finished.</summary>
    public bool RetriesFailures { get; init; }

    /// <summary>Reads again the pages on which a field found nothing, even if the job has finished.</summary>
    public bool RereadsIncomplete { get; init; }

    /// <summary>For a job that the server stops and starts: its limits continue from where they were.</summary>
    public bool OutlastsProcess { get; init; }

    /// <summary>Where the fill rates of the last good job of this spider and these arguments are kept.</summary>
    public string? HistoryFile { get; init; }

    /// <summary>
    /// Set for a project that was uploaded to the server, where another may have a spider of the same name.
    /// </summary>
    public string? ServerProject { get; init; }

    /// <summary>The baseline and the changes, in a folder that is named after <see cref="HistoryFile"/>.</summary>
    public HistoryFolder? History =>
        HistoryFile is null
            ? null
            : new(
                Path.GetFullPath(Path.ChangeExtension(HistoryFile, null))
                    + (ServerProject is null ? "" : $"-{Hash.Key(ServerProject)}")
            );

    /// <summary>Where the detail pages that this spider's jobs finished are kept.</summary>
    public string? DetailsFolder { get; init; }

    /// <summary>Where the URLs that downloaded files came from are kept.</summary>
    public string FileSourcesFolder { get; init; } = DataFolder.For("files");

    public ConnectorSet Connectors { get; init; } = ConnectorSet.None;

    /// <summary>Called when the first page is to be rendered.</summary>
    public Func<IRenderContext, IRenderer>? Browser { get; init; }

    /// <summary>
    /// For a sample crawl: the requests to run. The rest are skipped, and few start requests are read.
    /// </summary>
    public Func<Request, bool>? Sample { get; init; }

    /// <summary>Middleware just before the network, which may record it or stand in for it.</summary>
    public IDownloadMiddleware? Interceptor { get; init; }

    /// <summary>The interceptor plays a recording, so nothing is looked up, waited for or logged in to.</summary>
    public bool IsReplay { get; init; }

    public HostResolver Resolve { get; init; } = Dns.GetHostAddressesAsync;

    public Func<string, string?> Environment { get; init; } = System.Environment.GetEnvironmentVariable;

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>
    /// A replay of an archive gets a history of its own. Its old pages must not become the baseline of the live site,
    /// nor be skipped as finished there.
    /// </summary>
    public CrawlPlan WithHistoryFor(Settings settings)
    {
        static string? Apart(string? path) =>
            Path.GetDirectoryName(path) is { } folder && Path.GetFileName(folder) != ReplayFolder
                ? Path.Combine(folder, ReplayFolder, Path.GetFileName(path)!)
                : path;

        return string.IsNullOrEmpty(settings.ReplayWarc)
            ? this
            : this with
            {
                HistoryFile = Apart(HistoryFile),
                DetailsFolder = Apart(DetailsFolder),
            };
    }

    /// <summary>For a job that its caller throws away.</summary>
    public static CrawlPlan Temporary(SettingLayers settings) =>
        new(Path.Combine(Path.GetTempPath(), $"spiderhost-{Guid.NewGuid():N}")) { Settings = settings };
}
