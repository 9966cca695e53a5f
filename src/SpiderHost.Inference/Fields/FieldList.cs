using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Markup;

namespace SpiderHost.Inference.Fields;

/// <summary>Finishes fields: converts them, names them and gives each a sample.</summary>
internal static class FieldList
{
    /// <param name="fields">The fields as text. One that has a name keeps it.</param>
    /// <param name="scopes">The records.</param>
    public static List<Candidate> Typed(IEnumerable<Candidate> fields, IReadOnlyList<Selector> scopes) =>
        [
            .. fields.Select(field =>
            {
                var hints = field.Draft.Name == "title" ? "title" : $"{field.Draft.Name} {FieldNames.HintsOf(field)}";
                var typed = field with { Draft = hints == "title" ? field.Draft : FieldTypes.Convert(field, hints, scopes) };
                var isDate = typed.Draft.Type == FieldType.Date || (typed.Draft.Type == FieldType.Text && FieldTypes.LooksLikeDate(field, hints) && field.Found.Share(text => text.Length <= 24 && text.Any(char.IsDigit)) > 0.8);
                return typed with { Draft = typed.Draft with { Name = FieldNames.Of(typed, FieldTypes.IsPrice(field, hints), isDate) } };
            }),
        ];

    /// <summary>The drafts, with names that differ from each other and from those that are taken.</summary>
    public static List<FieldDraft> Drafts(IEnumerable<Candidate> fields, IEnumerable<string> taken)
    {
        var (names, all) = (taken.ToHashSet(), fields.ToList());
        var drafts = new FieldDraft[all.Count];
        // Of two fields with one name, the one that more records have keeps it.
        foreach (var (index, field) in all.Index().OrderByDescending(each => each.Item.Found.Count))
        {
            var name = FieldNames.Unused(field.Draft.Name, names);
            names.Add(name);
            drafts[index] = field.Draft with
            {
                Name = name,
                Sample = field.Draft.Sample ?? field.Found.FirstOrDefault(),
                IsOptional = field.Found.Count * 2 < field.Texts.Count,
            };
        }
        return [.. drafts];
    }
}
