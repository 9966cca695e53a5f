using System.Text;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Outputs.Sql;

/// <summary>
/// Names for tables and columns that every database takes, from field names that may come from a page.
/// </summary>
internal static class SqlNames
{
    // PostgreSQL cuts a name at 63 bytes in silence, which could make two fields one.
    private const int MaxBytes = 63;
    private const int HashLength = 6;

    public static string Of(string name)
    {
        var clean = Clean(name);
        return clean.Length == 0 || Encoding.UTF8.GetByteCount(clean) > MaxBytes ? Distinct(name) : clean;
    }

    /// <summary>The name with a hash after it, for one that is too long or that another field has taken.</summary>
    public static string Distinct(string name)
    {
        var start = string.Concat(Clean(name).Take(MaxBytes));
        while (Encoding.UTF8.GetByteCount(start) > MaxBytes - HashLength - 1)
            start = start[..^1];
        return $"{start}_{Hash.Key(name)[..HashLength]}";
    }

    /// <summary>Whether a name may have been made from one with this start, which may have been cut off.</summary>
    public static bool MayStartWith(string name, string start) =>
        name.StartsWith(start, StringComparison.Ordinal)
        || (
            Encoding.UTF8.GetByteCount(start) >= MaxBytes - HashLength
            && name.StartsWith(Distinct(start)[..^HashLength], StringComparison.Ordinal)
        );

    private static string Clean(string name) =>
        string.Concat(name.Trim().Select(each => char.IsControl(each) || char.IsSurrogate(each) ? '_' : each));
}
