using SpiderHost.Engine.History;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Cli.Reporting;

/// <summary>
/// A change as a person reads it. Values are shown as JSON, so a page's text cannot act on the terminal.
/// </summary>
internal static class ChangeLines
{
    private const int MaxLength = 160;

    public static IEnumerable<string> Of(Item change, IReadOnlyList<string> keyFields)
    {
        string Values(IEnumerable<string> names) =>
            string.Join(", ", names.Select(name => $"{Name(name)}: {Show(change[name])}"));
        var key = Values(keyFields);
        if (change[RecordComparer.BeforeField] is Item before)
            return before
                .Select(old => $"    {Name(old.Key)}: {Show(old.Value)} -> {Show(change[old.Key])}")
                .Prepend($"~ {key}");

        var sign = change[RecordComparer.ChangeField] is "new" ? '+' : '-';
        var others = Values(change.Keys.Except([.. keyFields, RecordComparer.ChangeField]));
        return [$"{sign} {key}  {Spelling.Shorten(others, MaxLength)}".TrimEnd()];
    }

    private static string Name(string name) => PlainJson.ToText(name)[1..^1];

    private static string Show(object? value) => Spelling.Shorten(PlainJson.ToText(value), MaxLength);
}
