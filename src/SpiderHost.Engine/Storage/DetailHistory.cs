using System.Runtime.InteropServices;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Storage;

/// <summary>
/// The detail pages that a spider's earlier jobs finished, for daily runs. They are kept apart from the jobs, which get
/// cleared: a file for each job, of a version byte and then 64-bit hashes.
/// </summary>
internal sealed class DetailHistory(string? folder, string jobId)
{
    private const byte FormatVersion = 1;
    private const int MaxFiles = 32;

    private SeenSet Known => field ??= Load();

    private IEnumerable<string> OtherJobs =>
        Directory.Exists(folder) ? Directory.GetFiles(folder, "*.bin").Where(file => !file.Contains(jobId)) : [];

    public static ulong KeyOf(WebUrl url) => Hash.Of(CanonicalUrl.Of(url));

    public bool Contains(WebUrl url) => Known.Contains(KeyOf(url));

    /// <summary>
    /// Called once the outputs have the pages' items, so that a page is never skipped for items that nobody got.
    /// </summary>
    public void Save(JobStore job)
    {
        if (folder is null)
            return;
        var keys = job.DetailKeys().SelectMany(block => MemoryMarshal.Cast<byte, ulong>(block).ToArray());
        var finished = keys.Where(key => !job.HasSeen(PageMarks.NotFinished(key))).ToArray();
        if (finished.Length == 0)
            return;
        PrivateFolder.WriteFile(
            Path.Combine(folder, $"{jobId}.bin"),
            [FormatVersion, .. MemoryMarshal.AsBytes(finished.AsSpan())]
        );
        if (OtherJobs.ToList() is not { Count: > MaxFiles } files)
            return;
        var distinct = new SeenSet();
        var merged = files.SelectMany(Read).Where(distinct.Add).ToArray();
        PrivateFolder.WriteFile(
            Path.Combine(folder, $"{Guid.NewGuid():N}.bin"),
            [FormatVersion, .. MemoryMarshal.AsBytes(merged.AsSpan())]
        );
        files.ForEach(File.Delete);
    }

    private static ulong[] Read(string file) =>
        File.ReadAllBytes(file) is [FormatVersion, .. var hashes]
            ? MemoryMarshal.Cast<byte, ulong>(hashes).ToArray()
            : throw new UsageException(
                $"{file} was written by a newer SpiderHost, or is damaged. Upgrade, or delete it."
            );

    private SeenSet Load()
    {
        var known = new SeenSet();
        foreach (var hash in OtherJobs.SelectMany(Read))
            known.Add(hash);
        return known;
    }
}
