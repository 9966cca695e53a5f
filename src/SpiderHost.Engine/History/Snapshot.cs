using System.Globalization;
using System.Text.Json;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.History;

/// <summary>
/// What a trusted job leaves for later ones. It is kept as JSON under the job's id, and becomes the baseline in one
/// step, when a copy is written as baseline.json. The files that it names lie beside it.
/// </summary>
internal sealed record Snapshot(string JobId, string JobLocation, DateTimeOffset Started)
{
    private const int FormatVersion = 1;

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
            return PlainJson.Parse(File.ReadAllBytes(path)) is Item json && json["version"] is (decimal)FormatVersion
                ? From(json)
                : throw HistoryErrors.Unreadable(path);
        }
        catch (Exception error) when (error is JsonException or FormatException or InvalidCastException)
        {
            throw HistoryErrors.Unreadable(path);
        }
    }

    public void Write(string path) =>
        PrivateFolder.WriteFile(
            path,
            PlainJson.ToBytes(
                new Item
                {
                    ["jobId"] = JobId,
                    ["jobLocation"] = JobLocation,
                    ["started"] = PlainValue.From(Started),
                    ["version"] = FormatVersion,
                    ["lastGoodRun"] = PlainValue.From(LastGoodRun),
                    ["memory"] = Memory,
                    ["records"] = Records,
                    ["pages"] = Pages,
                    ["changes"] = Changes?.ToItem(),
                    ["appendedTo"] = AppendedTo,
                }
            )
        );

    private static Snapshot From(Item json)
    {
        string Text(string key) => json[key] as string ?? throw new FormatException();
        DateTimeOffset Time(string key) => DateTimeOffset.Parse(Text(key), CultureInfo.InvariantCulture);
        return new(Text("jobId"), Text("jobLocation"), Time("started"))
        {
            LastGoodRun = json["lastGoodRun"] is null ? null : Time("lastGoodRun"),
            Memory = (string?)json["memory"],
            Records = (string?)json["records"],
            Pages = (string?)json["pages"],
            Changes = json["changes"] is { } changes ? ChangeSummary.From((Item)changes) : null,
            AppendedTo = ((List<object?>?)json["appendedTo"])?.ConvertAll(output => (string)output!) ?? [],
        };
    }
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

    public static ChangeSummary From(Item json)
    {
        long Number(string key) => (long)(decimal)(json[key] ?? 0m);
        return new(Number("new"), Number("changed"), Number("removed"))
        {
            SinceJob = (string?)json["sinceJob"],
            Unconfirmed = Number("unconfirmed"),
            Bytes = Number("bytes"),
        };
    }

    public Item ToItem() =>
        new()
        {
            ["new"] = New,
            ["changed"] = Changed,
            ["removed"] = Removed,
            ["sinceJob"] = SinceJob,
            ["unconfirmed"] = Unconfirmed,
            ["bytes"] = Bytes,
        };

    public override string ToString() => $"{New:N0} new, {Changed:N0} changed, {Removed:N0} removed";
}
