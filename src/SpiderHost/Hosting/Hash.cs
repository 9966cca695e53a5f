using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace SpiderHost.Hosting;

/// <summary>Hashes that are stored in jobs, so they must be the same in every process and version.</summary>
internal static class Hash
{
    public static ulong Of(string text) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan()));

    public static string Key(string text) => Of(text).ToString("x16", CultureInfo.InvariantCulture);
}
