using System.Globalization;
using System.Text.RegularExpressions;

namespace SpiderHost.Engine.Connections;

/// <summary>ISO times with a zone, for columns that have no room for one.</summary>
internal static partial class ZonedTime
{
    /// <summary>The same moment in UTC, written with no zone. Null if the value is no time with a zone.</summary>
    public static string? ToUtc(object? value) =>
        value is string text
        && IsoWithZone().IsMatch(text)
        && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out var time)
            ? time.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss.FFFFFF", CultureInfo.InvariantCulture)
            : null;

    [GeneratedRegex(@"^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)? ?(Z|[+-]\d\d(:?\d\d)?)\z", RegexOptions.IgnoreCase)]
    private static partial Regex IsoWithZone();
}
