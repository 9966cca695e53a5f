using System.Text.RegularExpressions;

namespace SpiderHost.Cli.Projects;

/// <summary>Which names a new spider may have.</summary>
internal static partial class SpiderNames
{
    /// <summary>The path for a new spider's file, less its extension. It throws if the name is bad or taken.</summary>
    public static string ToFreePath(string name, Project project)
    {
        if (!SpiderName().IsMatch(name))
            throw new UsageException(
                $"'{name}' cannot name a spider. "
                    + "Start with a letter or digit, and use only those, '-', '_', and '/' between folders."
            );
        var stem = Path.Combine(project.SpidersPath, name);
        return ((string[])[$"{stem}.csx", $"{stem}.json", $"{stem}.xsl"]).FirstOrDefault(Path.Exists) is { } taken
            ? throw new UsageException($"{taken} exists already. Choose another name, or delete it first.")
            : stem;
    }

    [GeneratedRegex(@"^[\p{L}\d][\p{L}\d_.-]*(/[\p{L}\d][\p{L}\d_.-]*)*\z")]
    private static partial Regex SpiderName();
}
