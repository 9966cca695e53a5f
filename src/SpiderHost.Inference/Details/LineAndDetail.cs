using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Fields;

namespace SpiderHost.Inference.Details;

/// <summary>Fits the fields of detail pages to those that their lines give already.</summary>
internal static class LineAndDetail
{
    /// <summary>The detail fields that add something, under names that hide no value of the line.</summary>
    public static List<Candidate> Combine(IReadOnlyList<FieldDraft> onLine, IReadOnlyList<Selector> lines, List<Candidate> onDetail, IReadOnlyList<Response> pages)
    {
        var known = onLine.Select(draft => (draft.Name, Texts: Candidate.TextsOf(draft.AsText(), lines), Values: Candidate.TextsOf(draft, lines))).ToList();
        var kept = new List<Candidate>();
        foreach (var field in onDetail)
        {
            var (name, values) = (field.Draft.Name, field.With(field.Draft, pages.Select(page => page.Root)));
            if (known.Exists(other => (field.Label is null || other.Name == name) && (field.Repeats(other.Texts) || values.Repeats(other.Values))))
                continue;
            // Of two fields with one name the later wins, which is right where the line has only the start of the value.
            var hidesValue = known.Exists(other => other.Name == name && !other.Values.Zip(values.Texts).All(pair => IsStartOf(pair.First, pair.Second) && field.Draft.Type != FieldType.Number));
            kept.Add(hidesValue ? field with { Draft = field.Draft with { Name = $"detail_{name}" } } : field);
        }
        return kept;
    }

    private static bool IsStartOf(string? start, string? whole) =>
        start is null || whole?.StartsWith(start.TrimEnd('.', '…', ' '), StringComparison.Ordinal) == true;
}
