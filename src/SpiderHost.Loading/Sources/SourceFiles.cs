using System.Collections.Concurrent;
using System.IO.Hashing;
using SpiderHost.Hosting;
using SpiderHost.Text;

namespace SpiderHost.Loading.Sources;

/// <summary>
/// Reads the files that one version of a spider is made of, and remembers what each held, to tell later whether one
/// changed. Content is compared, not dates, which editors and file systems treat in many ways.
/// </summary>
internal sealed class SourceFiles
{
    private const string Absent = "";
    private const int LargeFile = 256 * 1024;

    // A large library is too slow to read at every poll, so its hash is reused until its length or date changes.
    private static readonly ConcurrentDictionary<string, (long Length, DateTime Written, string Hash)> LargeFiles =
        new();

    private readonly ConcurrentDictionary<string, string> _hashes = new();

    public IReadOnlyDictionary<string, string> Hashes => _hashes;

    public string Version => VersionOf(_hashes);

    public static bool AreUnchanged(IReadOnlyDictionary<string, string> hashes) =>
        hashes.All(file => HashNow(file.Key) == file.Value);

    /// <summary>What <see cref="Version"/> would be if the same files were read now.</summary>
    public string VersionNow() => VersionOf(_hashes.Keys.Select(path => KeyValuePair.Create(path, HashNow(path))));

    /// <summary>Null if the file cannot be read, which is remembered too.</summary>
    public byte[]? Read(string path)
    {
        var content = TryRead(path);
        _hashes[path] = HashOf(content);
        return content;
    }

    public string ReadText(string path)
    {
        try
        {
            return TextFile.DecodeStrictly(
                Read(path)
                    ?? throw new UsageException(
                        $"{ShownPath.Of(path)} cannot be read. Check that it exists and that you may read it."
                    ),
                path
            );
        }
        catch (UsageException error)
        {
            throw new LoadException(error.Message);
        }
    }

    /// <summary>Remembers a file that something else reads, or all the libraries under a folder.</summary>
    public void Track(string path) => _hashes.TryAdd(path, HashNow(path));

    public void Add(IEnumerable<KeyValuePair<string, string>> hashes)
    {
        foreach (var (path, hash) in hashes)
            _hashes.TryAdd(path, hash);
    }

    private static string VersionOf(IEnumerable<KeyValuePair<string, string>> hashes) =>
        Hash.Key(string.Join('\n', hashes.OrderBy(file => file.Key, StringComparer.Ordinal)));

    private static string HashNow(string path)
    {
        if (Directory.Exists(path))
            return VersionOf(
                FolderScan.Files(path).Where(IsPartOfLibrary).Select(file => KeyValuePair.Create(file, HashNow(file)))
            );
        if (new FileInfo(path) is not { Exists: true, Length: > LargeFile } large)
            return HashOf(TryRead(path));
        if (
            !LargeFiles.TryGetValue(path, out var known)
            || (known.Length, known.Written) != (large.Length, large.LastWriteTimeUtc)
        )
        {
            known = (large.Length, large.LastWriteTimeUtc, HashOf(TryRead(path)));
            LargeFiles[path] = known;
        }
        return known.Hash;
    }

    private static bool IsPartOfLibrary(string file) =>
        FolderScan.HasExtension(file, ".dll") || FolderScan.HasExtension(file, ".deps.json");

    private static string HashOf(byte[]? content) =>
        content is null ? Absent : Convert.ToHexString(XxHash128.Hash(content));

    private static byte[]? TryRead(string path)
    {
        if (!File.Exists(path))
            return null;
        try
        {
            // Not File.ReadAllBytes, whose lock would make a save fail if it came at the same moment.
            using var file = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
            using var content = new MemoryStream();
            file.CopyTo(content);
            return content.ToArray();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
