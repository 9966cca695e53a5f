using System.Globalization;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Engine.Outputs.Objects;

/// <summary>
/// Says how far a job's items are in an object. The marks are the object's metadata, so they change together with its
/// content, and a job that was killed just after its upload adds nothing twice.
/// </summary>
internal sealed record ObjectMark(string Job, long Position)
{
    private const string MetadataName = "spiderhost-jobs";
    private const string FormatVersion = "1";

    // S3 allows 2 KB of metadata.
    private const int MaxMarks = 30;

    /// <summary>The marks of the jobs that wrote to the object last, newest first.</summary>
    public static List<ObjectMark> ReadAll(StoredObject? stored) =>
        stored?.Metadata.GetValueOrDefault(MetadataName)?.Split(' ') is [FormatVersion, .. var marks]
            ? [.. marks.Select(Parse).OfType<ObjectMark>()]
            : [];

    public static Dictionary<string, string> ToMetadata(IEnumerable<ObjectMark> marks) =>
        new() { [MetadataName] = $"{FormatVersion} {string.Join(' ', marks.Take(MaxMarks))}" };

    public override string ToString() => $"{Job}:{Position}";

    private static ObjectMark? Parse(string text) =>
        text.Split(':') is [var job, var digits]
        && long.TryParse(digits, CultureInfo.InvariantCulture, out var position)
            ? new(job, position)
            : null;
}
