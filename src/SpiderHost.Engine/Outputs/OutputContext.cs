using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Outputs;

/// <summary>What an output is opened with, in a crawl or in an export.</summary>
internal sealed record OutputContext(string JobId, string Spider, Settings Settings, Secrets Secrets, ILogger Log)
{
    /// <summary>Where a file or a stream keeps its position.</summary>
    public IRecordStore Records { get; init; } = new InMemoryRecordStore();

    public ConnectorSet Connectors { get; init; } = ConnectorSet.None;

    /// <summary>What the ids of published items start with. An export keeps the job's own.</summary>
    public string ItemIdPrefix { get; init; } = JobId;

    /// <summary>
    /// Gives the class of a format that a script or plugin supplies, and what to call when it is no longer used.
    /// </summary>
    public required Func<OutputTarget, (Type Type, Action Release)> FindCustom { get; init; }

    /// <summary>True if only a trusted run may replace what an output holds, or blank its values.</summary>
    public Func<bool> KeepsTrustedResults { get; init; } = () => false;

    /// <summary>The fields of the spider's items, as far as they are known without any item.</summary>
    public IReadOnlyList<string> KnownFields { get; init; } = [];

    /// <summary>Called if items that a later reading replaced cannot be taken out of an output.</summary>
    public Action ReportStaleItems { get; init; } = () => { };

    /// <summary>Where items that an output refuses are set aside.</summary>
    public string RefusedFolder { get; init; } = DataFolder.For("refused");

    /// <summary>Called at the end with what to tell the user, if items have been set aside.</summary>
    public Action<string> ReportRefusedItems { get; init; } = _ => { };

    /// <summary>The job's changes, once it has been compared with the baseline.</summary>
    public Func<ChangeLog?> Changes { get; init; } = () => null;

    /// <summary>When the job started.</summary>
    public DateTimeOffset Started { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Changes have two more fields than items, and ids of their own.</summary>
    public OutputContext For(OutputTarget target) =>
        target.TakesChanges
            ? this with
            {
                KnownFields = ItemSource.AsChanges(KnownFields),
                ItemIdPrefix = $"{ItemIdPrefix}-changes",
            }
            : this;
}
