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

    public void Set(string file, string urlHash)
    {
        try
        {
            PrivateFolder.WriteFile(
                NoteOf(file),
                Encoding.ASCII.GetBytes($"{FormatVersion} {urlHash} {new FileInfo(file).Length}")
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // In a read-only project the next job downloads the file again, and compares.
        }
    }

    private string NoteOf(string file) => Path.Combine(folder, Hash.Key(Path.GetFullPath(file)));
}
