using System.Text;
using SpiderHost.Engine.Connections;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Scraping.Files;

/// <summary>
/// Remembers from job to job which URL each downloaded file came from, where its name does not tell. A note holds the
/// format's version, the URL's hash, and the file's length, by which one that was swapped since is noticed.
/// </summary>
internal sealed class FileSources(string folder)
{
    private const string FormatVersion = "1";

    /// <summary>The hash of the file's URL; null if that is not known.</summary>
    public string? Of(StoredFile file)
    {
        var note = File.Exists(NoteOf(file.Path)) ? File.ReadAllText(NoteOf(file.Path)).Split(' ') : [];
        return note is [FormatVersion, var hash, var length] && length == $"{file.Length}" ? hash : null;
    }

    public void Set(StoredFile file, string urlHash) =>
        Write(NoteOf(file.Path), $"{FormatVersion} {urlHash} {file.Length}");

    /// <summary>The file that was saved for a URL which asked for this path, and the length that it had.</summary>
    public (ServedFile File, long Length)? FindServed(string askedPath, string urlHash)
    {
        var path = NoteOf($"{askedPath} {urlHash}");
        return
            File.Exists(path)
            && File.ReadAllText(path).Split('\n', 7)
                is [FormatVersion, var length, var file, var type, var tag, var modified, var name]
            && long.TryParse(length, out var bytes)
            ? (
                new ServedFile(file, name is "" ? null : name, type is "" ? null : type)
                {
                    ETag = tag is "" ? null : tag,
                    LastModified = modified is "" ? null : modified,
                },
                bytes
            )
            : null;
    }

    /// <summary>Notes what the server said, which a later job that finds the file will not hear again.</summary>
    public void SetServed(string askedPath, string urlHash, ServedFile file, long length) =>
        Write(
            NoteOf($"{askedPath} {urlHash}"),
            string.Join('\n', FormatVersion, length, file.Path, file.Type, file.ETag, file.LastModified, file.Name)
        );

    private static void Write(string note, string text)
    {
        try
        {
            PrivateFolder.WriteFile(note, Encoding.UTF8.GetBytes(text));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // In a read-only project the next job downloads the file again, and compares.
        }
    }

    private string NoteOf(string file) =>
        Path.Combine(folder, Hash.Key(ObjectUrl.IsOne(file) ? file : Path.GetFullPath(file)));
}
