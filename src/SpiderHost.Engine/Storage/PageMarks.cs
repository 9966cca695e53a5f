using System.IO.Hashing;
using System.Runtime.InteropServices;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Storage;

/// <summary>
/// Hashes in the job's seen set that tell what became of a page that may run again. They are stored, so they must never
/// change.
/// </summary>
internal static class PageMarks
{
    public static ulong Failed(QueuedRequest page) => Hash.Of($"failed {page.Id}");

    /// <summary>Its callback ran to the end, so it has been counted and has taken its URL.</summary>
    public static ulong Scraped(QueuedRequest page) => Hash.Of($"scraped {page.Id}");

    /// <summary>The page has yielded the job's item with this key.</summary>
    public static ulong Owns(QueuedRequest page, ulong itemKey) =>
        XxHash3.HashToUInt64(MemoryMarshal.AsBytes(new ReadOnlySpan<ulong>(in itemKey)), page.Id);
}
