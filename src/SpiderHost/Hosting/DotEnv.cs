using System.Text.RegularExpressions;
using SpiderHost.Text;

namespace SpiderHost.Hosting;

/// <summary>Reads NAME=value lines. Nothing is substituted, because a password may well hold a dollar sign.</summary>
internal static partial class DotEnv
{
    public static Dictionary<string, string> Read(string path)
    {
        var values = new Dictionary<string, string>();
        foreach (Match line in Line().Matches(File.Exists(path) ? TextFile.Read(path).ReplaceLineEndings("\n") : ""))
        {
            values[line.Groups["name"].Value] = line.Groups["escaped"].Success
                ? Escape()
                    .Replace(line.Groups["escaped"].Value, match => match.Value == @"\n" ? "\n" : match.Value[1..])
                : line.Groups["plain"].Value;
        }
        return values;
    }

    [GeneratedRegex(
        """
            ^[^\S\n]* (?:export[^\S\n]+)? (?<name>[\w.-]+) [^\S\n]* = [^\S\n]*
            (?: "(?<escaped>(?:\\.|[^"\\])*)" | '(?<plain>[^']*)' | (?<plain>.*?) )
            (?:[^\S\n]+\#.*)? [^\S\n]*$
            """,
        RegexOptions.Multiline | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Line();

    [GeneratedRegex("""\\[n"\\]""")]
    private static partial Regex Escape();
}
