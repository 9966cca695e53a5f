using System.Text.Json;
using SpiderHost.Inference.Drafts;
using SpiderHost.Items;
using SpiderHost.Selectors;

namespace SpiderHost.Inference.Fields;

/// <summary>A possible field, with what it reads from each record.</summary>
internal sealed record Candidate(FieldDraft Draft, List<string?> Texts)
{
    /// <summary>What the page calls it: a column's title, a label, or a key in JSON.</summary>
    public string? Label { get; init; }

    /// <summary>Its element in one of the records.</summary>
    public NodeSelector? Element { get; init; }
    public Slot? Slot { get; init; }

    public List<string> Found => [.. Texts.OfType<string>()];

    /// <summary>The same in every record. A mark that only some have, such as "Sold out", is not.</summary>
    public bool IsConstant => Texts.Count > 1 && Texts.Distinct().Count() == 1;

    public static Candidate Read(FieldDraft draft, IEnumerable<Selector> scopes) => new(draft, TextsOf(draft, scopes));

    public static List<string?> TextsOf(FieldDraft draft, IEnumerable<Selector> scopes)
    {
        var field = draft.ToField();
        return [.. scopes.Select(scope => TextOf(ValueOf(field, scope)))];
    }

    /// <summary>The same field, read in another way.</summary>
    public Candidate With(FieldDraft draft, IEnumerable<Selector> scopes) =>
        this with
        {
            Draft = draft,
            Texts = TextsOf(draft, scopes),
        };

    /// <summary>True if it tells nothing that the other does not.</summary>
    public bool Repeats(IReadOnlyList<string?> other) =>
        Texts.Zip(other).All(pair => pair.First is null || IsSame(pair.First, pair.Second));

    // A list and a text with commas say the same.
    private static bool IsSame(string one, string? other) =>
        other is not null && one.Where(IsTelling).SequenceEqual(other.Where(IsTelling));

    private static bool IsTelling(char character) => !char.IsWhiteSpace(character) && character is not (',' or '|');

    private static object? ValueOf(Field field, Selector scope)
    {
        try
        {
            return scope.Read(field);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static string? TextOf(object? value) =>
        value switch
        {
            null or List<object?> { Count: 0 } => null,
            List<object?> list => string.Join('\n', list.Select(PlainValue.ToText)),
            _ => PlainValue.ToText(value),
        };
}
