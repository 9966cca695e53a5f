using System.Globalization;

namespace SpiderHost.Sites.Dates;

/// <summary>Writes ISO 8601 with only the parts that are known.</summary>
internal static class IsoDate
{
    public static string Of(DateOnly day, TimeOnly? time = null, TimeSpan? offset = null)
    {
        if (time is null)
            return day.ToString("O", CultureInfo.InvariantCulture);
        var local = day.ToDateTime(time.Value).ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);
        return offset switch
        {
            null => local,
            { Ticks: 0 } => $"{local}Z",
            { Ticks: < 0 } behind => $@"{local}-{behind:hh\:mm}",
            { } ahead => $@"{local}+{ahead:hh\:mm}",
        };
    }

    public static string Of(DateTimeOffset moment, bool hasZone = true) =>
        Of(
            DateOnly.FromDateTime(moment.DateTime),
            TimeOnly.FromDateTime(moment.DateTime),
            hasZone ? moment.Offset : null
        );
}
