using System.Text.RegularExpressions;
using SpiderHost.Text;

namespace SpiderHost.Hosting;

/// <summary>
/// Finds the line that a malformed query is written on. A stack frame knows only where its statement starts, and a
/// whole <see cref="Site"/> is one statement.
/// </summary>
internal static partial class QueryLines
{
    /// <summary>The first line, from the statement's on, with a string that the error quotes.</summary>
    public static int Find(QueryException error, string file, int statementLine)
    {
        try
        {
            var lines = TextFile.Decode(File.ReadAllBytes(file)).ReplaceLineEndings("\n").Split('\n');
            var index = Array.FindIndex(lines, Math.Min(statementLine - 1, lines.Length), line =>
                Literal().Matches(line).Any(literal => error.Message.Contains($"\"{ValueOf(literal)}\""))
            );
            return index < 0 ? statementLine : index + 1;
        }
        catch (Exception unreadable) when (unreadable is IOException or UnauthorizedAccessException)
        {
            // A plugin comes without its source.
            return statementLine;
        }
    }

    private static string ValueOf(Match literal) =>
        literal.Groups["escaped"].Success
            ? literal.Groups["escaped"].Value.Replace("\\\"", "\"").Replace(@"\\", @"\")
            : literal.Groups["raw"].Value + literal.Groups["verbatim"].Value.Replace("\"\"", "\"");

    [GeneratedRegex(
        """" """(?<raw>.+?)""" | @"(?<verbatim>(?:[^"]|"")*)" | "(?<escaped>(?:[^"\\]|\\.)*)" """",
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Literal();
}
