using Spectre.Console;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Cli.Reporting;

/// <summary>
/// The first items of a sample crawl as a table, with the share of all its items that have each field.
/// </summary>
internal static class ItemTable
{
    private const int MaxRows = 15;
    private const int MinColumnWidth = 12;
    private const int WidthWithNoTerminal = 200;

    public static string Of(List<Item> items, IReadOnlyList<FillRate> rates)
    {
        var width = Console.IsOutputRedirected || Console.WindowWidth < 40 ? WidthWithNoTerminal : Console.WindowWidth;
        var fields = items.SelectMany(item => item.Keys).Distinct().ToList();
        using var text = new StringWriter();
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(text), Ansi = AnsiSupport.No }
        );
        console.Profile.Width = width;

        // Fields that do not fit side by side go into further tables.
        foreach (var group in fields.Chunk(width / (MinColumnWidth + 3)))
        {
            var maxLength = Math.Max(MinColumnWidth, (width / group.Length) + 10);
            var table = new Table().AddColumns([
                .. group.Select(field => new TableColumn(new Spectre.Console.Text(field))),
            ]);
            foreach (var item in items.Take(MaxRows))
                table.AddRow(
                    group.Select(field => new Spectre.Console.Text(
                        Spelling.Shorten(PlainValue.ToText(item[field]).ReplaceLineEndings(" "), maxLength)
                    ))
                );
            console.Write(table);
        }
        if (items.Count > MaxRows)
            text.WriteLine($"...and {items.Count - MaxRows} more items");
        return text.ToString().ReplaceLineEndings("\n")
            + (
                rates.Count == 0
                    ? ""
                    : $"Fill rates: {string.Join(", ", rates.Select(rate => $"{rate.Field} {rate.Percent}"))}"
            );
    }
}
