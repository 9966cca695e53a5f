using System.Text.RegularExpressions;

namespace SpiderHost.Text;

/// <summary>
/// A relative path with {placeholders}. Only the template makes folders: each value stays within one part of the path.
/// </summary>
internal static partial class FileNameTemplate
{
    public static IEnumerable<string> NamesIn(string template) =>
        Placeholder().Matches(template).Select(placeholder => placeholder.Groups[1].Value);

    public static string Fill(string template, Func<string, string> valueOf) =>
        string.Join(
            '/',
            template
                .Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries)
                .Select(part => SafeFileName.Of(Placeholder().Replace(part, found => valueOf(found.Groups[1].Value))))
        );

    [GeneratedRegex("{([^{}]+)}")]
    private static partial Regex Placeholder();
}
