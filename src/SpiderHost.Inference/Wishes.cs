using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Fields;

namespace SpiderHost.Inference;

/// <summary>What the user has said about the spider to write.</summary>
/// <param name="Examples">The fields that are wanted. With none, all that are found are.</param>
/// <param name="Lines">The query for the lines, if it is given.</param>
internal sealed record Wishes(IReadOnlyList<Example> Examples, string? Lines)
{
    public static Wishes None { get; } = new([], null);

    /// <summary>The examples that have no field among these.</summary>
    public List<Example> NotAmong(IEnumerable<FieldDraft> fields) =>
        [.. Examples.ExceptBy(fields.Select(field => field.Name), example => example.Name)];

    /// <summary>Reads examples that are written as name=value.</summary>
    public static Wishes Read(IEnumerable<string> examples, string? lines)
    {
        var read = examples
            .Select(text =>
                text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, { Length: > 0 } value]
                    ? new Example(name, value)
                    : throw new UsageException($"The example '{text}' needs a name and a value, as in price=51.77.")
            )
            .ToList();
        if (read.CountBy(example => example.Name).FirstOrDefault(each => each.Value > 1).Key is { } twice)
            throw new UsageException($"There are two examples for '{twice}'. Give one value for each field.");
        if (lines is not null)
            Selectors.Query.Any(lines);
        return new(read, lines);
    }
}
