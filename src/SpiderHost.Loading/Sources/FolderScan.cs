namespace SpiderHost.Loading.Sources;

/// <summary>The files under a spiders folder that may be spiders or plugins.</summary>
internal static class FolderScan
{
    /// <summary>The ending of the folder that holds a spider's recorded check.</summary>
    public const string CheckSuffix = ".check";

    private const int MaxDepth = 16;

    public static bool HasExtension(string file, string extension) =>
        file.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    public static IEnumerable<string> Files(string folder, int depth = 0)
    {
        var entries = Entries(folder).Where(entry => !IsIgnored(Path.GetFileName(entry)));
        foreach (var entry in entries.Order(StringComparer.Ordinal))
        {
            if (!Directory.Exists(entry))
            {
                yield return entry;
            }
            else if (depth < MaxDepth)
            {
                foreach (var file in Files(entry, depth + 1))
                    yield return file;
            }
        }
    }

    /// <summary>Tells whether a file lies in a folder, other than the root, that a plugin was published to.</summary>
    public static Func<string, bool> InPublishedFolder(string root, IEnumerable<string> files)
    {
        var folders = files
            .Where(file => HasExtension(file, ".deps.json"))
            .Select(Path.GetDirectoryName)
            .Where(folder => folder != root)
            .Select(folder => folder + Path.DirectorySeparatorChar)
            .ToList();
        return file => folders.Exists(folder => file.StartsWith(folder, StringComparison.Ordinal));
    }

    // Shared code starts with an underscore, and editors' lock and backup files with a dot or a hash.
    private static bool IsIgnored(string name) =>
        name is ['_' or '.' or '#', ..] or "obj" || HasExtension(name, CheckSuffix);

    private static string[] Entries(string folder)
    {
        try
        {
            return Directory.GetFileSystemEntries(folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The folder may be in the middle of being replaced.
            return [];
        }
    }
}
