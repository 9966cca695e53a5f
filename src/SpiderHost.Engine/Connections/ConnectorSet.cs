using Serilog;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Connections;

/// <summary>
/// The servers that URLs may name. The engine has none of its own, and each is loaded only when it is first named.
/// </summary>
internal sealed record ConnectorSet
{
    public static ConnectorSet None { get; } = new();

    public Func<string, SqlDialect?> Database { get; init; } = _ => null;

    public Func<string, IQueueConnector?> Queue { get; init; } = _ => null;

    public Func<ObjectUrl, ConnectionContext, IBucket> Bucket { get; init; } =
        (_, _) => throw new UsageException("This program cannot reach S3. Run the crawl with the spiderhost tool.");

    /// <summary>Opens a job that is given as a URL. It stores the proposed record unless the job has one.</summary>
    public Func<string, JobRecord, ConnectionContext, JobStore> SharedJob { get; init; } =
        (_, _, _) => throw new UsageException("This program keeps jobs only in folders.");

    /// <summary>A set whose own library is not loaded until a server is named.</summary>
    public static ConnectorSet Lazy(Func<ConnectorSet> load) =>
        new()
        {
            Database = scheme => load().Database(scheme),
            Queue = scheme => load().Queue(scheme),
            Bucket = (url, context) => load().Bucket(url, context),
            SharedJob = (url, proposed, context) => load().SharedJob(url, proposed, context),
        };
}

/// <summary>What a connection to a server is made with.</summary>
internal sealed record ConnectionContext(Settings Settings, Secrets Secrets, ILogger Log)
{
    public TimeProvider Clock { get; init; } = TimeProvider.System;
}
