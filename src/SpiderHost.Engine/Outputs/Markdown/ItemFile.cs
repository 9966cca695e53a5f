namespace SpiderHost.Engine.Outputs.Markdown;

/// <summary>An item as a file.</summary>
/// <param name="Path">Where the output's template puts it.</param>
/// <param name="Key">A hash of its URL, or of its content if it has none.</param>
/// <param name="Content">Its text.</param>
internal sealed record ItemFile(string Path, string Key, string Content)
{
    /// <summary>The paths to try, without end: its own, then with a hash added, and then with a number too.</summary>
    public IEnumerable<string> Paths()
    {
        var extension = System.IO.Path.GetExtension(Path);
        var stem = $"{Path[..^extension.Length]}-{Key[..8]}";
        yield return Path;
        yield return $"{stem}{extension}";
        for (var number = 2; ; number++)
            yield return $"{stem}-{number}{extension}";
    }

    public bool IsAt(string path) =>
        new FileInfo(path) is { Exists: true } file
        && file.Length == System.Text.Encoding.UTF8.GetByteCount(Content)
        && File.ReadAllText(path) == Content;
}
