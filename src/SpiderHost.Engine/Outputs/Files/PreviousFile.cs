using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>
/// A copy of what a file held before -O began to replace it. It lies beside the file until a run is trusted, so that it
/// outlasts a killed run, and a later job finds it too.
/// </summary>
internal sealed class PreviousFile(string output, string suffix = "spiderhost-previous")
{
    private readonly string _path = $"{output}.{suffix}";

    public bool Exists => File.Exists(_path);

    /// <summary>An earlier copy stays, because the file then holds the items of a run that was killed.</summary>
    public void Save()
    {
        if (Exists || !FilePaths.HasContent(output))
            return;
        var draft = $"{_path}-draft";
        try
        {
            Copy(output, draft);
            File.Move(draft, _path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(draft))
                File.Delete(draft);
            throw new IOException(
                $"No copy of its old content can be kept beside it ({error.Message}) "
                    + "To replace it without one, add -s KeepTrustedResults=false."
            );
        }
    }

    /// <summary>Copies, so that the file keeps its owner and its links.</summary>
    public void Restore()
    {
        if (!Exists)
            return;
        Copy(_path, output);
        Delete();
    }

    public void Delete()
    {
        if (Exists)
            File.Delete(_path);
    }

    private static void Copy(string from, string to)
    {
        using var source = new FileStream(from, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var isNew = !File.Exists(to);
        using var target = new FileStream(to, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
        if (isNew && !OperatingSystem.IsWindows())
            File.SetUnixFileMode(target.SafeFileHandle, File.GetUnixFileMode(from));
        source.CopyTo(target);
        target.Flush(flushToDisk: true);
        File.SetLastWriteTimeUtc(target.SafeFileHandle, File.GetLastWriteTimeUtc(from));
    }
}
