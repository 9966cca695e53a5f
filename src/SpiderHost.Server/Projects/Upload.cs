using System.IO.Compression;

namespace SpiderHost.Server.Projects;

/// <summary>Unpacks a caller's ZIP of a spiders folder, within that folder and within limits.</summary>
internal static class Upload
{
    public const long MaxBytes = 100 << 20;
    public const long MaxUnpackedBytes = 500 << 20;
    public const int MaxEntries = 10_000;

    private const string UsualTop = "spiders/";

    public static async Task Unpack(Stream zip, string folder)
    {
        try
        {
            await using var archive = await ZipArchive.CreateAsync(zip, ZipArchiveMode.Read, leaveOpen: true, null);
            if (archive.Entries.Count > MaxEntries)
                throw new UsageException($"egg has more than {MaxEntries} entries");
            var files = archive
                .Entries.Select(entry => (Entry: entry, Name: Checked(entry.FullName)))
                .Where(each => !each.Name.EndsWith('/') && !each.Name.StartsWith("__MACOSX/", StringComparison.Ordinal))
                .ToList();
            if (files.Sum(each => (double)each.Entry.Length) > MaxUnpackedBytes)
                throw TooLarge();

            // People zip either the folder or what is in it.
            var top = files.TrueForAll(each => each.Name.StartsWith(UsualTop, StringComparison.Ordinal))
                ? UsualTop.Length
                : 0;
            var left = MaxUnpackedBytes;
            foreach (var (entry, name) in files)
                left = await Extract(entry, Path.Combine(folder, name[top..]), left);
        }
        catch (Exception error) when (error is InvalidDataException or ArgumentOutOfRangeException)
        {
            throw new UsageException("egg is not a ZIP file, or is damaged (with curl, write egg=@path)");
        }
    }

    private static UsageException TooLarge() => new($"egg is larger than {MaxUnpackedBytes >> 20} MB when unpacked");

    private static string Checked(string entry)
    {
        var name = entry.Replace('\\', '/');
        return
            name.StartsWith('/')
            || name.Contains(':')
            || name.Any(char.IsControl)
            || name.Split('/').Any(part => part.TrimEnd(' ') == "..")
            ? throw new UsageException($"egg has the entry '{entry}', which would leave its folder")
            : string.Join(
                '/',
                name.Split('/').Where((part, index) => part != "." && (part != "" || index == name.Count('/')))
            );
    }

    // The sizes that a ZIP states may be false. A link is written as a plain file.
    private static async Task<long> Extract(ZipArchiveEntry entry, string path, long left)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        await using var source = await entry.OpenAsync();
        await using var target = File.Create(path);
        var buffer = new byte[1 << 16];
        for (int count; (count = await source.ReadAsync(buffer)) > 0;)
            await target.WriteAsync(buffer.AsMemory(0, (left -= count) >= 0 ? count : throw TooLarge()));
        return left;
    }
}
