using System.IO.Hashing;

namespace SpiderHost.Loading;

/// <summary>Reads the files that a spider is made of, and remembers what each held, to tell later whether one changed.</summary>
internal sealed class SourceFiles
{
    private const string Absent = "";

    public Dictionary<string, string> Hashes { get; } = [];

    public static bool AreUnchanged(IReadOnlyDictionary<string, string> hashes) => hashes.All(file => HashOf(TryRead(file.Key)) == file.Value);

    /// <summary>Null if the file cannot be read, which is remembered too.</summary>
    public byte[]? Read(string path)
    {
        var content = TryRead(path);
        Hashes[path] = HashOf(content);
        return content;
    }

    private static string HashOf(byte[]? content) => content is null ? Absent : Convert.ToHexString(XxHash128.Hash(content));

    private static byte[]? TryRead(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllBytes(path) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
