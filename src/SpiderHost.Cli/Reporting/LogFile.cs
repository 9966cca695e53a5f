namespace SpiderHost.Cli.Reporting;

/// <summary>
/// A file that the log is added to. It is opened for each line, so that it can be rotated at any time.
/// </summary>
internal sealed class LogFile
{
    private readonly Lock _lock = new();
    private readonly string _path;

    public LogFile(string path)
    {
        try
        {
            _path = Path.GetFullPath(path);
            Directory.CreateDirectory(Path.GetDirectoryName(_path) ?? _path);
            Append("");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new UsageException($"Cannot write the log to {path}: {error.Message} Name a file in LogFile.");
        }
    }

    /// <summary>False if the line could not be written, as on a full disk.</summary>
    public bool TryAppend(string line)
    {
        try
        {
            Append(line + Environment.NewLine);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private void Append(string text)
    {
        lock (_lock)
        {
            using var file = new FileStream(
                _path,
                FileMode.Append,
                FileAccess.Write,
                FileShare.ReadWrite | FileShare.Delete
            );
            file.Write(System.Text.Encoding.UTF8.GetBytes(text));
        }
    }
}
