using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Fields;
using SpiderHost.Inference.Markup;
using SpiderHost.Inference.Queries;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Details;

/// <summary>Finds a record's main text where nothing names it, or where it is the first of several posts.</summary>
internal static class Descriptions
{
    private const int MinLength = 80;
    private const double MaxCost = 14;

    /// <summary>A field for it, unless there is a long text among the fields already.</summary>
    public static IEnumerable<Candidate> Missing(List<Candidate> fields, IReadOnlyList<Response> pages)
    {
        if (
            fields.Exists(field =>
                field.Draft.Name.Contains("description")
                || (
                    field.Draft is { Type: FieldType.Text, IsList: false }
                    && field.Found.Exists(text => text.Length > 2 * MinLength)
                )
            )
        )
            return [];
        FieldDraft?[] drafts =
        [
            FirstProse(pages),
            pages.Count > 1 ? new(FieldSource.Article, $"{ArticlePart.Text}") : null,
        ];
        return drafts
            .OfType<FieldDraft>()
            .Select(draft => Candidate.Read(draft with { Name = "description" }, pages.Select(page => page.Root)))
            .Where(field => field.Found.Distinct().Count() == pages.Count)
            .Take(1);
    }

    private static FieldDraft? FirstProse(IReadOnlyList<Response> pages)
    {
        var found = pages.Select(page => FirstProse(page.Tree)).ToList();
        if (found.Contains(PageTree.None))
            return null;
        var targets = pages
            .Zip(found, (page, element) =>
                QueryTarget.OnPage(page, [element]) with
                {
                    Tolerates = later => later > element,
                }
            )
            .ToList();
        return QueryWriter.Candidates(targets, MaxCost).FirstOrDefault() is { } query
            ? FieldDraft.Of(query.Text) with
            {
                Index = 0,
            }
            : null;
    }

    /// <summary>
    /// The first long paragraph after the heading, or its parent if that holds nothing but such text.
    /// </summary>
    private static int FirstProse(PageTree tree)
    {
        var (outline, heading) = (Outline.Of(tree), tree.Named("h1").FirstOrDefault(PageTree.None));
        var paragraph = tree.Named("p")
            .FirstOrDefault(
                node =>
                    node > heading
                    && outline.Text(node) - outline.LinkText(node) >= MinLength
                    && Regions.Of(tree).WeightOf(node) > 0.3,
                PageTree.None
            );
        if (heading == PageTree.None || paragraph == PageTree.None)
            return PageTree.None;
        var parent = tree.Parent(paragraph);
        return tree.ChildElements(parent).All(child => tree.Name(child) is not ("div" or "section" or "table" or "h1"))
            ? parent
            : paragraph;
    }
}
