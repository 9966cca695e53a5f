using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Markup;
using SpiderHost.Inference.Queries;
using SpiderHost.Selectors;
using SpiderHost.Sites;
using SpiderHost.Sites.Tables;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Fields;

/// <summary>Finds the values that stand under a column's title or beside a label.</summary>
internal static class LabelledFields
{
    private const int MaxLabels = 60;
    private const int MaxLabelLength = 50;
    private const int MaxTitleRows = 3;

    /// <summary>A field for each titled column, if the records are a table's rows.</summary>
    public static IEnumerable<Candidate> Columns(IReadOnlyList<Block> rows)
    {
        var (first, tree) = (rows[0].Head, rows[0].Tree);
        if (first.Name != "tr" || TableColumns.Around(tree, first.Node) is not var (table, _))
            yield break;
        var above = Enumerable
            .Range(1, MaxTitleRows)
            .Select(distance => table.RowAt(first.Node, -distance))
            .Where(row => row != PageTree.None)
            .ToList();
        var width = tree.ChildElements(first.Node).Count();
        var titleRows = above.Where(row =>
            tree.ChildElements(row).Count() > 1
            && (
                TableColumns.IsHeadingRow(first.At(row), [])
                || (tree.ChildElements(row).Count() == width && HoldsPlainTitles(first.At(row)))
            )
        );
        var taken = new HashSet<int>();
        foreach (var title in titleRows.SelectMany(tree.ChildElements).Take(MaxLabels))
        {
            if (TextOf(tree, title) is not { Length: > 0 and <= MaxLabelLength * 2 } text || HasBraces(text))
                continue;
            var draft = new FieldDraft(FieldSource.Column, text);
            var cells = rows.Select(row => draft.ToField().Select(row.Head)).FirstOrDefault(found => found.Count > 0);
            if (cells is [NodeSelector cell] && taken.Add(cell.Node))
                yield return Candidate.Read(draft, rows.Select(row => row.Head)) with
                {
                    Label = text,
                    Element = cell,
                };
        }
    }

    /// <summary>True for a row of plain cells that are short words, above rows that have numbers or links.</summary>
    public static bool HoldsPlainTitles(NodeSelector row)
    {
        var tree = row.Tree;
        if (
            row.Name != "tr"
            || TableColumns.Around(tree, row.Node) is not var (table, _)
            || table.RowAt(row.Node, -MaxTitleRows) != PageTree.None
        )
            return false;
        var titles = tree.ChildElements(row.Node).Take(MaxLabels).Select(cell => TextOf(tree, cell)).ToList();
        var below = Enumerable
            .Range(1, 3)
            .Select(distance => table.RowAt(row.Node, distance))
            .Where(each => each != PageTree.None)
            .ToList();
        return titles.Count(title => title.Length > 0) > 1
            && titles.TrueForAll(title => title.Length <= 30 && !title.Any(char.IsDigit))
            && below.Count > 1
            && below.TrueForAll(each =>
                ReadableText.Of(tree, each).Any(char.IsDigit)
                || Outline.Of(tree).Links(each) > Outline.Of(tree).Links(row.Node)
            );
    }

    /// <summary>A field for each label that enough of the records have.</summary>
    public static IEnumerable<Candidate> Labels(IReadOnlyList<Block> blocks, List<Slot> slots, int minCount)
    {
        var scopes = blocks.Select(block => block.Head).ToList();
        var labels = slots
            .SelectMany(slot => slot.Elements)
            .Where(element =>
                element.Tree.End(element.Node) - element.Node <= 8
                && Outline.Of(element.Tree).Text(element.Node) is > 1 and <= MaxLabelLength
            )
            .Select(element => (Element: element, Draft: DraftFor(element)))
            .Where(label =>
                label.Draft is not null && TextOf(label.Element.Tree, label.Element.Node).Any(char.IsLetter)
            )
            .GroupBy(label => TitleKeys.Of(label.Element.Tree, label.Element.Node))
            .Where(same => same.Count() >= minCount)
            .Select(same => same.First())
            .OrderBy(label => label.Element.Node)
            .Take(MaxLabels);
        foreach (var (element, draft) in labels)
        {
            var field = draft!.ToField();
            var values = scopes.Select(field.Select).FirstOrDefault(found => found.Count > 0);
            var candidate = Candidate.Read(draft, scopes);
            if (candidate.Found.Count >= minCount)
                yield return candidate with
                {
                    Label = TextOf(element.Tree, element.Node),
                    Element = values?[0] as NodeSelector ?? element,
                };
        }
    }

    private static FieldDraft? DraftFor(NodeSelector element)
    {
        var (tree, node, outline) = (element.Tree, element.Node, Outline.Of(element.Tree));
        var (text, next) = (ReadableText.Of(tree, node), tree.NextElement(node));
        if (HasBraces(text))
            return null;
        var hasColon =
            text is [.., ':' or '：']
            || (
                tree.NextSibling(node) is not PageTree.None and var after
                && tree.IsText(after)
                && tree.Content(after).TrimStart() is [':' or '：', ..]
            );
        var isPair =
            next != PageTree.None
            && outline.Text(node) + outline.Text(next) == outline.Text(tree.Parent(node))
            && outline.Text(next) > 0;
        var isLabel = element.Name switch
        {
            "dt" => true,
            "th" => next != PageTree.None
                && tree.Name(next) == "td"
                && (
                    isPair
                    || tree.ChildElements(tree.Parent(node)).Count(cell => tree.Name(cell) == "th") * 2
                        == tree.ChildElements(tree.Parent(node)).Count()
                ),
            "td" => next != PageTree.None
                && (hasColon || (isPair && outline.Links(node) == 0 && !text.Any(char.IsDigit) && !HasTitles(element))),
            "b" or "strong" or "label" or "span" or "em" or "i" => hasColon,
            _ => false,
        };
        if (isLabel)
            return new(FieldSource.Label, TextOf(tree, node));

        // Other elements are labels by their class or their colon, and Field.Label does not read those.
        var isNamedLabel =
            outline.Classes(node).Any(name => ClassNames.Words(name).LastOrDefault() is "label" or "key" or "term")
            && IsOneOfSeveral(tree, tree.Parent(node));
        return isPair && (hasColon || isNamedLabel) && CssText.IsPlainName(element.Name!) && !text.Contains('\'')
            ? FieldDraft.Of($".//{element.Name}[normalize-space() = '{text}']/following-sibling::*[1]")
            : null;
    }

    // A badge may be called a label too, but it has no like beside it.
    private static bool IsOneOfSeveral(PageTree tree, int pair) =>
        ((int[])[tree.PreviousElement(pair), tree.NextElement(pair)]).Any(other =>
            other != PageTree.None
            && tree.Name(other) == tree.Name(pair)
            && Outline.Of(tree).Classes(other).Take(1).SequenceEqual(Outline.Of(tree).Classes(pair).Take(1))
        );

    // A JSON spider would read {secret:NAME} in a label as a placeholder.
    private static bool HasBraces(string text) => text.AsSpan().ContainsAny('{', '}');

    private static bool HasTitles(NodeSelector cell) =>
        cell.Tree.Closest(cell.Node, "table") is not PageTree.None and var table
        && cell.Tree.NextNamed("tr", table, cell.Node) is not PageTree.None and var first
        && cell.Tree.ChildElements(first).Count(each => cell.Tree.Name(each) == "th") > 1;

    private static string TextOf(PageTree tree, int label) =>
        ReadableText
            .Of(tree, label, (_, inner) => Visibility.IsHidden(tree, inner) || Footnotes.IsMark(tree, inner))
            .Trim(" :：*▲▼△▽↑↓↕⇅▴▾".ToCharArray());
}
