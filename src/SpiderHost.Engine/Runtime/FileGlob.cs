using System.IO.Enumeration;
using System.Text.RegularExpressions;
using Microsoft.Extensions.FileSystemGlobbing;

namespace SpiderHost.Engine.Runtime;

/// <summary>Finds the files that a path with *, ** or ? names, in the order of their names.</summary>
internal static partial class FileGlob
{
    /// <summary>Takes a full path. The folder is the one before the first wildcard.</summary>
    public static (string Folder, IEnumerable<string> Files) Find(string path)
    {
        if (File.Exists(path))
            return (Path.GetDirectoryName(path)!, [path]);
        var firstWildcard = path.IndexOfAny(['*', '?']);
        if (firstWildcard < 0)
            return (path, []);
        var folder = Path.GetDirectoryName(path[..(firstWildcard + 1)])!;
        return (folder, Match(folder, RelativePath(folder, path)));
    }

    public static IEnumerable<string> FilesUnder(string folder)
    {
        if (!Directory.Exists(folder))
            return [];
        var options = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 64 };
        return Directory.EnumerateFiles(folder, "*", options).Order(StringComparer.Ordinal);
    }

    private static string RelativePath(string folder, string path) =>
        path[folder.Length..].Replace('\\', '/').TrimStart('/');

    // Matcher knows folders and ** but not ?, and MatchesSimpleExpression knows ? but not folders. A file must pass
    // both.
    private static IEnumerable<string> Match(string folder, string pattern)
    {
        var matcher = new Matcher(StringComparison.Ordinal).AddInclude(
            WildcardsWithQuestionMark().Replace(pattern, "*")
        );
        var expression = pattern.Replace("**/", "*");
        return FilesUnder(folder)
            .Where(file =>
                FileSystemName.MatchesSimpleExpression(expression, RelativePath(folder, file), ignoreCase: false)
                && matcher.Match(folder, file).HasMatches
            );
    }

    [GeneratedRegex(@"[*?]*\?[*?]*")]
    private static partial Regex WildcardsWithQuestionMark();
}
