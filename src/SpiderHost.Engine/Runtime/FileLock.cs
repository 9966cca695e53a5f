namespace SpiderHost.Engine.Runtime;

/// <summary>
/// Keeps a second run from writing to a file. The lock is on a file beside it, because the output itself is swapped for
/// new versions and must stay readable. The operating system releases it however the process ends.
/// </summary>
internal static class FileLock
{
    /// <summary>Null if the folder takes no new file, as when only the output itself is writable.</summary>
    public static IDisposable? Take(string output, string part = "")
    {
        output = FilePaths.FollowLinks(output);
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(output)!).FullName;
        var path = Path.Combine(folder, $".{Path.GetFileName(output)}.spiderhost-lock{part}");
        try
        {
            return File.OpenHandle(
                path,
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None,
                FileOptions.DeleteOnClose
            );
        }
        catch (IOException) when (File.Exists(path))
        {
            throw new IOException("Another run is writing to it. Wait for that one to end, or give another file.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
