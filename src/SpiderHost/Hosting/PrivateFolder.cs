namespace SpiderHost.Hosting;

/// <summary>Jobs and caches hold cookies and scraped data, so their folders are readable by the owner only.</summary>
internal static class PrivateFolder
{
    public static string Create(string path)
    {
        path = Path.GetFullPath(path);
        if (OperatingSystem.IsWindows())
            return Directory.CreateDirectory(path).FullName;

        // The mode is given to the last folder only, so each missing parent is made in turn.
        if (Path.GetDirectoryName(path) is { } parent && !Directory.Exists(parent))
            Create(parent);
        return Directory
            .CreateDirectory(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute)
            .FullName;
    }

    /// <summary>Writes a file in one step, so that neither a crash nor another process sees half of it.</summary>
    public static void WriteFile(string path, byte[] content)
    {
        var temporary = Path.Combine(
            Create(Path.GetDirectoryName(Path.GetFullPath(path))!),
            $".{Path.GetRandomFileName()}"
        );
        File.WriteAllBytes(temporary, content);
        File.Move(temporary, path, overwrite: true);
    }
}
