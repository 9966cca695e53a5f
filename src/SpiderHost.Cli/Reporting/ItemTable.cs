using Spectre.Console;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Cli.Reporting;

/// <summary>The first items of a trial as a table, with the share of all its items that have each field.</summary>
internal static class ItemTable
{
    private const int RowsShown = 15;
    private const int NarrowestColumn = 12;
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
        foreach (var group in fields.Chunk(width / (NarrowestColumn + 3)))
        {
            var longest = Math.Max(NarrowestColumn, (width / group.Length) + 10);
            var table = new Table().AddColumns([
                .. group.Select(field => new TableColumn(new Spectre.Console.Text(field))),
            ]);
            foreach (var item in items.Take(RowsShown))
                table.AddRow(
                    group.Select(field => new Spectre.Console.Text(
                        Spelling.Shorten(PlainValue.ToText(item[field]).ReplaceLineEndings(" "), longest)
                    ))
                );
            console.Write(table);
        }
        if (items.Count > RowsShown)
            text.WriteLine($"...and {items.Count - RowsShown} more items");
        return text.ToString().ReplaceLineEndings("\n")
            + (
                rates.Count == 0
                    ? ""
                    : $"Fill rates: {string.Join(", ", rates.Select(rate => $"{rate.Field} {rate.Percent}"))}"
            );
    }
}
