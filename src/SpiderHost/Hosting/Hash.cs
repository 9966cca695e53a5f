using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace SpiderHost.Hosting;

/// <summary>Hashes that are stored in jobs, so they must be the same in every process and version.</summary>
internal static class Hash
{
    public static ulong Of(string text) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan()));

    public static string Key(string text) => ToKey(Of(text));

    /// <summary>The key of the lines joined by line breaks, with no such text made.</summary>
    public static string Key(IEnumerable<string> lines)
    {
        var hash = new XxHash3();
        var separator = "";
        foreach (var line in lines)
        {
            hash.Append(MemoryMarshal.AsBytes(separator.AsSpan()));
            hash.Append(MemoryMarshal.AsBytes(line.AsSpan()));
            separator = "\n";
        }

        return ToKey(hash.GetCurrentHashAsUInt64());
    }

    private static string ToKey(ulong hash) => hash.ToString("x16", CultureInfo.InvariantCulture);
}
