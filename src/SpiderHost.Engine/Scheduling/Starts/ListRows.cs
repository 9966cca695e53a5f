using System.Text.Json;
using SpiderHost.Items;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>Reads a list with a URL, a JSON object or tab-separated cells on each line.</summary>
internal static class ListRows
{
    public static IEnumerable<Item> Read(Func<TextReader> open, string name)
    {
        using var reader = open();
        string[]? columns = null;
        for (var number = 1; reader.ReadLine() is { } text; number++)
        {
            var line = Clean(text);
            if (line is [] or ['#', ..])
                continue;
            if (line[0] == '{')
            {
                yield return ParseObject(line, name, number);
            }
            else if (!line.Contains('\t') && columns is not [_, ..])
            {
                yield return new Item { ["url"] = line };
            }
            else
            {
                // Cells that were pasted from a spreadsheet may come with their header.
                var cells = Array.ConvertAll(text.Split('\t'), Clean);
                if (columns is null && cells.Any(StartList.IsUrlTitle) && !cells.Any(TableRows.IsUrl))
                    columns = cells;
                else
                    yield return TableRows.ToItem(cells, columns ?? []);
            }
            columns ??= [];
        }
    }

    private static string Clean(string text) => text.Trim().Trim('\uFEFF', '\u200B', '\x1a', '"');

    private static Item ParseObject(string line, string name, int number)
    {
        try
        {
            return (Item)PlainJson.Parse(line)!;
        }
        catch (JsonException)
        {
            throw new UsageException($"{name}, line {number}, is neither a URL nor a JSON object.");
        }
    }
}
