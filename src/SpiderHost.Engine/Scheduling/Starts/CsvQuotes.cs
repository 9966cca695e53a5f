using System.Text;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>
/// Finds a stray quote in a CSV file, which would make one cell of all the rows up to the next quote.
/// </summary>
internal static class CsvQuotes
{
    /// <summary>The line on which such a quote is opened, or null if there is none.</summary>
    public static int? FindUnclosed(string path, Encoding encoding, char separator)
    {
        int? openedOn = null;
        var number = 0;
        foreach (var line in File.ReadLines(path, encoding))
        {
            number++;
            if (openedOn is null && line.StartsWith("# ", StringComparison.Ordinal))
                continue;
            for (var at = line.IndexOf('"'); at >= 0; at = line.IndexOf('"', at + 1))
            {
                if (openedOn is null)
                {
                    // A quote within a cell, as in 12" pipe, opens nothing.
                    var before = line.AsSpan(0, at).TrimEnd(' ');
                    openedOn = before.IsEmpty || before[^1] == separator ? number : null;
                }
                else if (line.AsSpan(at) is [_, '"', ..])
                {
                    at++;
                }
                else if (openedOn == number || EndsCell(line.AsSpan(at + 1), separator))
                {
                    openedOn = null;
                }
                else
                {
                    return openedOn;
                }
            }
        }
        return openedOn;
    }

    private static bool EndsCell(ReadOnlySpan<char> rest, char separator) =>
        rest.TrimStart(" \x1a") is var next && (next.IsEmpty || next[0] == separator);
}
