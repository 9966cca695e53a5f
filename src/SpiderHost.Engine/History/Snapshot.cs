using System.Text.Json;
using System.Text.Json.Serialization;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.History;

/// <summary>
/// What a trusted job leaves for later ones. It is kept as JSON under the job's id, and becomes the baseline in one
/// step, when a copy is written as baseline.json. The files that it names lie beside it.
/// </summary>
internal sealed partial record Snapshot(string JobId, string JobLocation, DateTimeOffset Started)
{
    private const int FormatVersion = 1;

    public int Version { get; init; } = FormatVersion;

    /// <summary>The start of the last trusted job that no limit cut short.</summary>
    public DateTimeOffset? LastGoodRun { get; init; }

    /// <summary>The JSON of the spider's Memory, with secrets as their names.</summary>
    public string? Memory { get; init; }

    /// <summary>
    /// The name of the <see cref="RecordFile"/> with every record. Null if no job has had an ItemKey.
    /// </summary>
    public string? Records { get; init; }

    /// <summary>The name of the file of the page visits that tell how the records were reached.</summary>
    public string? Pages { get; init; }

    /// <summary>Null if the job had no ItemKey.</summary>
    public ChangeSummary? Changes { get; init; }

    /// <summary>The outputs that add the changes to what they hold.</summary>
    public IReadOnlyList<string> AppendedTo { get; init; } = [];

    public static Snapshot? Read(string path)
    {
        if (!File.Exists(path))
            return null;

        try
        {
            return
                JsonSerializer.Deserialize(File.ReadAllBytes(path), SnapshotJson.Default.Snapshot)
                    is { Version: FormatVersion } snapshot
                ? snapshot
                : throw HistoryErrors.Unreadable(path);
        }
        catch (JsonException)
        {
            throw HistoryErrors.Unreadable(path);
        }
    }

    public void Write(string path) =>
        PrivateFolder.WriteFile(path, JsonSerializer.SerializeToUtf8Bytes(this, SnapshotJson.Default.Snapshot));

    [JsonSerializable(typeof(Snapshot))]
    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
        IgnoreReadOnlyProperties = true
    )]
    private sealed partial class SnapshotJson : JsonSerializerContext;
}

/// <summary>How a job's records differ from those before it.</summary>
internal sealed record ChangeSummary(long New = 0, long Changed = 0, long Removed = 0)
{
    /// <summary>The job that they were compared with; null for the first.</summary>
    public string? SinceJob { get; init; }

    /// <summary>How many records the job did not find, and cannot show to be gone.</summary>
    public long Unconfirmed { get; init; }

    /// <summary>The length of the file of changes.</summary>
    public long Bytes { get; init; }

    public long Count => New + Changed + Removed;

    public override string ToString() => $"{New:N0} new, {Changed:N0} changed, {Removed:N0} removed";
}
