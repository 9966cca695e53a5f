using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Forms;

/// <summary>Finds the forms that a query stands for: those it matches, lies within or contains.</summary>
internal static class FormFinder
{
    private static readonly Query AllForms = Query.Css("form");

    public static List<NodeSelector> Find(Response page, string? query)
    {
        var all = AllForms.Select(page.Root).Cast<NodeSelector>().ToList();
        var found = query is null
            ? all
            : [.. Query.Any(query).Select(page.Root).OfType<NodeSelector>().SelectMany(FormsAt)];
        if (found.Count > 0)
            return found;
        throw new UsageException(
            all.Count == 0
                ? "The page has no form. If JavaScript renders it, send its values with WithFormData."
                : $"No form matches \"{query}\". The page has: {string.Join(", ", all.Take(10).Select(Describe))}."
        );
    }

    private static IEnumerable<NodeSelector> FormsAt(NodeSelector match) =>
        match.Tree.Closest(match.Node, "form") is not PageTree.None and var form
            ? [match.At(form)]
            : AllForms.Select(match).Cast<NodeSelector>();

    private static string Describe(NodeSelector form)
    {
        if (form.Attr("id") is { } id)
            return $"#{id}";
        if (form.Attr("name") is { } name)
            return $"form[name='{name}']";
        return $"form[action='{form.Attr("action")}']";
    }
}
