using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Markup;

namespace SpiderHost.Inference.Fields;

/// <summary>Finishes fields: converts them, names them and gives each a sample.</summary>
internal static class FieldList
{
    /// <param name="fields">The fields as text. One that has a name keeps it.</param>
    /// <param name="scopes">The records.</param>
    public static List<Candidate> Typed(IEnumerable<Candidate> fields, IReadOnlyList<Selector> scopes)
    {
        var typed = fields
            .Select(field =>
                (Field: Typed(field, scopes), IsOwnName: field.Draft.Name.Length > 0 || field.Label is not null)
            )
            .ToList();
        // A name such as job_company needs its first word only if another field has the same last one.
        var endings = typed.CountBy(each => each.Field.Draft.Name.Split('_')[^1]).ToDictionary();
        return typed.ConvertAll(each =>
            !each.IsOwnName
            && each.Field.Draft.Name.Split('_') is [not "old", var last]
            && endings[last] == 1
            && FieldNames.IsKnown(last)
            && last is not ("name" or "title")
                ? each.Field with
                {
                    Draft = each.Field.Draft with { Name = last },
                }
                : each.Field
        );
    }

    /// <summary>The drafts, with names that differ from each other.</summary>
    public static List<FieldDraft> Drafts(IEnumerable<Candidate> fields)
    {
        var (names, all) = (new HashSet<string>(), fields.ToList());
        var drafts = new FieldDraft[all.Count];
        // Of two fields with one name, a link keeps it, or else the one that more records have.
        foreach (
            var (index, field) in all.Index()
                .OrderBy(each => each.Item.Draft is not { Name: "url", Type: FieldType.Url })
                .ThenByDescending(each => each.Item.Found.Count)
        )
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

    private static Candidate Typed(Candidate field, IReadOnlyList<Selector> scopes)
    {
        if (field.Draft.Name == "title" || field.Found.Count == 0)
            return field;
        var hints = $"{field.Draft.Name} {FieldNames.HintsOf(field)}";
        var typed = field with { Draft = FieldTypes.Convert(field, hints, scopes) };
        var isDate = typed.Draft.Type == FieldType.Date || field.Found.Share(FieldTypes.IsPartOfDate) > 0.8;
        return typed with
        {
            Draft = typed.Draft with { Name = FieldNames.Of(typed, FieldTypes.IsPrice(field, hints), isDate) },
        };
    }
}
