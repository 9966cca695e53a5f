using System.Text.RegularExpressions;
using SpiderHost.Items;

namespace SpiderHost.Engine.Outputs.Markdown;

/// <summary>
/// Writes fields as YAML front matter. Each text is quoted on one line, so none can add a key or end it.
/// </summary>
internal static partial class FrontMatter
{
    public static string Of(IEnumerable<KeyValuePair<string, object?>> fields) =>
        $"---\n{string.Concat(fields.Select(field => $"{Pair(field)}\n"))}---\n";

    private static string Pair(KeyValuePair<string, object?> field) =>
        $"{(PlainKey().IsMatch(field.Key) ? field.Key : Value(field.Key))}: {Value(field.Value)}";

    // JSON's text will not do, since YAML readers refuse its surrogate pairs.
    private static string Value(object? value) =>
        value switch
        {
            string text => $"\"{NeedsEscape().Replace(text, found => Escape(found.Value[0]))}\"",
            Item item => $"{{{string.Join(", ", item.Select(Pair))}}}",
            List<object?> list => $"[{string.Join(", ", list.Select(Value))}]",
            _ => PlainJson.ToText(value),
        };

    private static string Escape(char character) =>
        character switch
        {
            '"' or '\\' => $"\\{character}",
            '\n' => @"\n",
            _ => $"\\u{(int)character:X4}",
        };

    [GeneratedRegex(@"^(?!(?i:y|n|yes|no|on|off|true|false|null)\z)[A-Za-z_][A-Za-z0-9_-]*\z")]
    private static partial Regex PlainKey();

    // A renderer that does not know front matter shows it, and must find no tag there.
    [GeneratedRegex(@"[""\\<\p{Cc}\u2028\u2029\uFEFF\uFFFE\uFFFF]")]
    private static partial Regex NeedsEscape();
}
