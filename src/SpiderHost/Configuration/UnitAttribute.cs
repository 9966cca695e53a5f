using System.Globalization;
using System.Text.RegularExpressions;

namespace SpiderHost.Hosting;

/// <summary>What a setting's plain number counts. Its text may name another unit, as in 30s or 64MB.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed partial class UnitAttribute(Unit unit) : Attribute
{
    private static readonly Dictionary<string, double> Durations = new(StringComparer.OrdinalIgnoreCase)
    {
        ["ms"] = 0.001,
        ["s"] = 1,
        ["m"] = 60,
        ["min"] = 60,
        ["h"] = 3600,
        ["d"] = 86_400,
    };

    private static readonly Dictionary<string, double> Sizes = new(StringComparer.OrdinalIgnoreCase)
    {
        ["B"] = 1,
        ["KB"] = 1L << 10,
        ["KiB"] = 1L << 10,
        ["MB"] = 1L << 20,
        ["MiB"] = 1L << 20,
        ["GB"] = 1L << 30,
        ["GiB"] = 1L << 30,
        ["TB"] = 1L << 40,
        ["TiB"] = 1L << 40,
    };

    public string Name => unit.ToString().ToLowerInvariant();

    public string ExpectedFormat =>
        IsSize
            ? $"a whole number ({Name}), or a size such as 512KB, 64MB or 2GB"
            : $"a number, such as 0.5 ({Name}), or a time such as 500ms, 30s, 5m, 2h or 7d";

    private bool IsSize => unit is Unit.Bytes or Unit.Megabytes;

    /// <summary>The amount in the setting's own unit. Throws <see cref="FormatException"/>.</summary>
    public double Parse(string text)
    {
        var parts = NumberAndUnit().Match(text.Trim());
        var number = double.Parse(parts.Groups[1].Value, NumberStyles.Float, CultureInfo.InvariantCulture);
        if (parts.Groups[2].Value is not { Length: > 0 } named)
            return number;
        if (!(IsSize ? Sizes : Durations).TryGetValue(named, out var factor))
            throw new FormatException();
        return unit switch
        {
            Unit.Bytes => Math.Ceiling(number * factor),
            Unit.Megabytes => Math.Ceiling(number * factor / Sizes["MB"]),
            Unit.Days => number * factor / Durations["d"],
            _ => number * factor,
        };
    }

    [GeneratedRegex(@"^(.*?)\s*([a-zA-Z]*)$")]
    private static partial Regex NumberAndUnit();
}

internal enum Unit
{
    Seconds,
    Days,
    Bytes,
    Megabytes,
}
