using System.Formats.Tar;
using System.Runtime.CompilerServices;

namespace SpiderHost.Engine.Runtime;

/// <summary>What lies at an output's path.</summary>
internal static class FilePaths
{
    public static string FollowLinks(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link
            ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
            : path;

    public static bool HasContent(string path) => new FileInfo(path) is { Exists: true, Length: > 0 };

    /// <summary>
    /// True for such as /dev/null. It throws for a named pipe, which would block a writer with no reader.
    /// </summary>
    public static bool IsDevice(string path)
    {
        path = FollowLinks(path);
        return new FileInfo(path) is { Exists: true, Length: 0 } && HasDeviceType(path);
    }

    // Never inlined, so that its library is not loaded for an ordinary file.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool HasDeviceType(string path)
    {
        // Tar's header is the only public API that tells a file's type.
        using var archive = new MemoryStream();
        using (var writer = new TarWriter(archive, leaveOpen: true))
            writer.WriteEntry(path, "file");
        archive.Position = 0;
        using var reader = new TarReader(archive);
        return reader.GetNextEntry()!.EntryType switch
        {
            TarEntryType.Fifo => throw new IOException("It is not an ordinary file. For a pipe, use standard output."),
            var type => type is TarEntryType.CharacterDevice or TarEntryType.BlockDevice,
        };
    }
}
