using System.Text;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Remembers from job to job which URL each downloaded file came from, where its name does not tell. A note holds the
/// format's version, the URL's hash, and the file's length, by which one that was swapped since is noticed.
/// </summary>
internal sealed class FileSources(string folder)
{
    private const string FormatVersion = "1";

    /// <summary>The hash of the file's URL; null if that is not known.</summary>
    public string? Of(string file)
    {
        var note = File.Exists(NoteOf(file)) ? File.ReadAllText(NoteOf(file)).Split(' ') : [];
        return note is [FormatVersion, var hash, var length] && length == $"{new FileInfo(file).Length}" ? hash : null;
    }

    public void Set(string file, string urlHash) =>
        Write(NoteOf(file), $"{FormatVersion} {urlHash} {new FileInfo(file).Length}");

    /// <summary>The file that was saved for a URL which asked for this path, if it is still there.</summary>
    public ServedFile? FindServed(string askedPath, string urlHash)
    {
        var path = NoteOf($"{askedPath} {urlHash}");
        return
            File.Exists(path)
            && File.ReadAllText(path).Split('\n', 7)
                is [FormatVersion, var length, var file, var type, var tag, var modified, var name]
            && File.Exists(file)
            && length == $"{new FileInfo(file).Length}"
            ? new ServedFile(file, name is "" ? null : name, type is "" ? null : type)
            {
                ETag = tag is "" ? null : tag,
                LastModified = modified is "" ? null : modified,
            }
            : null;
    }

    /// <summary>Notes what the server said, which a later job that finds the file will not hear again.</summary>
    public void SetServed(string askedPath, string urlHash, ServedFile file) =>
        Write(
            NoteOf($"{askedPath} {urlHash}"),
            string.Join(
                '\n',
                FormatVersion,
                new FileInfo(file.Path).Length,
                file.Path,
                file.Type,
                file.ETag,
                file.LastModified,
                file.Name
            )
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

    private string NoteOf(string file) => Path.Combine(folder, Hash.Key(Path.GetFullPath(file)));
}
