using System.IO.Compression;

namespace SpiderHost.Server.Projects;

/// <summary>Unpacks a caller's ZIP of a spiders folder, within that folder and within limits.</summary>
internal static class ProjectArchive
{
    public const long MaxBytes = 100 << 20;
    public const long MaxUnpackedBytes = 500 << 20;
    public const int MaxEntries = 10_000;

    private const string SpidersPrefix = "spiders/";

    public static async Task Unpack(Stream zip, string folder)
    {
        try
        {
            await using var archive = await ZipArchive.CreateAsync(zip, ZipArchiveMode.Read, leaveOpen: true, null);
            if (archive.Entries.Count > MaxEntries)
                throw new UsageException($"egg has more than {MaxEntries} entries");
            var files = archive
                .Entries.Select(entry => (Entry: entry, Name: NormalizeEntryName(entry.FullName)))
                .Where(each => !each.Name.EndsWith('/') && !each.Name.StartsWith("__MACOSX/", StringComparison.Ordinal))
                .ToList();
            if (files.Sum(each => (double)each.Entry.Length) > MaxUnpackedBytes)
                throw TooLarge();

            // People zip either the folder or what is in it.
            var prefixLength = files.TrueForAll(each => each.Name.StartsWith(SpidersPrefix, StringComparison.Ordinal))
                ? SpidersPrefix.Length
                : 0;
            var remainingBytes = MaxUnpackedBytes;
            foreach (var (entry, name) in files)
                remainingBytes = await Extract(entry, Path.Combine(folder, name[prefixLength..]), remainingBytes);
        }
        catch (Exception error) when (error is InvalidDataException or ArgumentOutOfRangeException)
        {
            throw new UsageException("egg is not a ZIP file, or is damaged (with curl, write egg=@path)");
        }
    }

    private static UsageException TooLarge() => new($"egg is larger than {MaxUnpackedBytes >> 20} MB when unpacked");

    private static string NormalizeEntryName(string entry)
    {
        var name = entry.Replace('\\', '/');
        if (
            name.StartsWith('/')
            || name.Contains(':')
            || name.Any(char.IsControl)
            || name.Split('/').Any(part => part.TrimEnd(' ') == "..")
        )
            throw new UsageException($"egg has the entry '{entry}', which would leave its folder");

        // An empty last part is kept, because a trailing slash marks a folder.
        var parts = name.Split('/');
        return string.Join('/', parts.Where((part, index) => part != "." && (part != "" || index == parts.Length - 1)));
    }

    // Counts the bytes as they come, since a ZIP's stated sizes may be false. A symbolic link becomes a plain file.
    private static async Task<long> Extract(ZipArchiveEntry entry, string path, long remainingBytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        await using var source = await entry.OpenAsync();
        await using var target = File.Create(path);
        var buffer = new byte[1 << 16];
        while (await source.ReadAsync(buffer) is > 0 and var count)
        {
            remainingBytes -= count;
            if (remainingBytes < 0)
                throw TooLarge();
            await target.WriteAsync(buffer.AsMemory(0, count));
        }
        return remainingBytes;
    }
}
