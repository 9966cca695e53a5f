using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Fields;

namespace SpiderHost.Inference.Details;

/// <summary>Fits the fields of detail pages to those that their lines give already.</summary>
internal static class LineAndDetail
{
    /// <summary>The detail fields that add something, under names that hide no value of the line.</summary>
    public static List<Candidate> Combine(
        IReadOnlyList<FieldDraft> onLine,
        IReadOnlyList<Selector> lines,
        List<Candidate> onDetail,
        IReadOnlyList<Response> pages
    )
    {
        var known = onLine
            .Select(draft =>
                (draft.Name, Texts: Candidate.TextsOf(draft.AsText(), lines), Values: Candidate.TextsOf(draft, lines))
            )
            .ToList();
        var kept = new List<Candidate>();
        foreach (var field in onDetail)
        {
            var (name, values) = (field.Draft.Name, field.With(field.Draft, pages.Select(page => page.Root)));
            if (
                known.Exists(other =>
                    (field.Label is null || other.Name == name)
                    && (field.Repeats(other.Texts) || values.Repeats(other.Values))
                )
            )
                continue;
            var pairs = known
                .Where(other => other.Name == name)
                .SelectMany(other => other.Values.Zip(values.Texts))
                .Where(pair => pair.First is not null)
                .ToList();
            var isSame =
                pairs.Count > 0
                && field.Draft.Type != FieldType.Number
                && pairs.TrueForAll(pair =>
                    pair.Second?.Contains(Start(pair.First!), StringComparison.Ordinal) == true
                );
            if (isSame && name == "title" && pairs.TrueForAll(pair => Start(pair.First!) == pair.First))
                continue;
            // Of two fields with one name the later wins, which is right where the line has only a part of the value.
            kept.Add(
                pairs.Count == 0 || isSame
                    ? field
                    : field with
                    {
                        Draft = field.Draft with
                        {
                            Name = $"{(field.Draft.Source == FieldSource.Article ? "article" : "detail")}_{name}",
                        },
                    }
            );
        }
        return kept;
    }

    private static string Start(string text) => text.TrimEnd('.', '…', ' ');
}
