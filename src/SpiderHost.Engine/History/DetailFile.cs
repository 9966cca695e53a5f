using System.Runtime.InteropServices;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.History;

/// <summary>
/// A detail page that a job finished, with a hash of the line that led to it, or 0 if that is not known.
/// </summary>
internal readonly record struct FinishedDetail(ulong Page, ulong Line, DetailJob Job);

internal sealed record DetailJob(string Name, DateTimeOffset Started);

/// <summary>
/// The stored form of the finished detail pages: a version byte, the jobs, and the pages. Version 1 had a .bin file for
/// each job, of a version byte and the pages' hashes.
/// </summary>
internal static class DetailFile
{
    private const byte FormatVersion = 2;
    private const string Name = "pages";
    private const int MinEntryLength = 17;

    /// <summary>Sorted by page.</summary>
    public static List<FinishedDetail> Read(string folder)
    {
        var path = Path.Combine(folder, Name);
        var details = File.Exists(path) ? ReadCurrent(path) : [];
        details.AddRange(OldFiles(folder).SelectMany(ReadVersion1));
        details.Sort((one, other) => one.Page.CompareTo(other.Page));
        return details;
    }

    public static void Write(string folder, List<FinishedDetail> details)
    {
        var jobs = new OrderedDictionary<DetailJob, int>();
        foreach (var detail in details)
            jobs.TryAdd(detail.Job, jobs.Count);
        using var bytes = new MemoryStream(capacity: 1024 + (details.Count * MinEntryLength));
        using var writer = new BinaryWriter(bytes);
        writer.Write(FormatVersion);
        writer.Write(jobs.Count);
        foreach (var job in jobs.Keys)
        {
            writer.Write(job.Name);
            writer.Write(job.Started.ToUnixTimeMilliseconds());
        }

        foreach (var detail in details)
        {
            writer.Write(detail.Page);
            writer.Write(detail.Line);
            writer.Write7BitEncodedInt(jobs[detail.Job]);
        }

        PrivateFolder.WriteFile(Path.Combine(folder, Name), bytes.ToArray());
        Array.ForEach(OldFiles(folder), File.Delete);
    }

    private static string[] OldFiles(string folder) =>
        Directory.Exists(folder) ? Directory.GetFiles(folder, "*.bin") : [];

    private static List<FinishedDetail> ReadCurrent(string path)
    {
        using var reader = new BinaryReader(new MemoryStream(File.ReadAllBytes(path)));
        try
        {
            if (reader.ReadByte() != FormatVersion)
                throw HistoryErrors.Unreadable(path);

            var jobs = new List<DetailJob>();
            for (var count = reader.ReadInt32(); jobs.Count < count;)
                jobs.Add(new(reader.ReadString(), DateTimeOffset.FromUnixTimeMilliseconds(reader.ReadInt64())));

            var details = new List<FinishedDetail>((int)(reader.BaseStream.Length / MinEntryLength));
            while (reader.BaseStream.Position < reader.BaseStream.Length)
                details.Add(new(reader.ReadUInt64(), reader.ReadUInt64(), jobs[reader.Read7BitEncodedInt()]));

            return details;
        }
        catch (Exception error) when (error is EndOfStreamException or ArgumentException or FormatException)
        {
            throw HistoryErrors.Unreadable(path);
        }
    }

    private static IEnumerable<FinishedDetail> ReadVersion1(string path)
    {
        if (File.ReadAllBytes(path) is not [1, .. var hashes])
            throw HistoryErrors.Unreadable(path);

        var job = new DetailJob(Path.GetFileNameWithoutExtension(path), File.GetLastWriteTimeUtc(path));
        return MemoryMarshal.Cast<byte, ulong>(hashes).ToArray().Select(page => new FinishedDetail(page, 0, job));
    }
}
