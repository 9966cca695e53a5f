using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Markup;
using SpiderHost.Inference.Queries;
using SpiderHost.Selectors;

namespace SpiderHost.Inference.Fields;

/// <summary>Writes the query for a slot, and reads it in every record.</summary>
/// <param name="blocks">The records.</param>
/// <param name="maxCost">How frail a query may be.</param>
internal sealed class SlotReader(IReadOnlyList<Block> blocks, double maxCost)
{
    private const int MaxQueries = 50;

    private readonly List<Selector> _scopes = [.. blocks.Select(block => block.Head)];
    private readonly Dictionary<Slot, string?> _queries = [];

    /// <summary>The query for a slot's elements. Within a table's cell, the field goes by the column's title.</summary>
    public Candidate? Read(Slot slot, Func<string, FieldDraft> draft, List<Candidate> columns)
    {
        var column = columns.Find(each =>
            each.Draft is { Source: FieldSource.Column, Find: null }
            && slot.Ancestors.Prepend(slot)
                .Any(cell =>
                    cell.Elements.Any(element =>
                        element.Node == each.Element!.Node && element.Tree == each.Element.Tree
                    )
                )
        );
        FieldDraft? written = null;
        if (column is not null && InColumn(slot, column.Draft) is { } inner)
            written =
                draft(inner) is var own && own.Text == "."
                    ? own with
                    {
                        Source = FieldSource.Column,
                        Text = column.Draft.Text,
                    }
                    : own with
                    {
                        Source = FieldSource.Column,
                        Text = column.Draft.Text,
                        Find = own.Text,
                    };
        else if (QueryFor(slot) is { } query)
            written = draft(query);
        return written is null
            ? null
            : Candidate.Read(written with { IsList = slot.IsRepeated && slot.Name != "p" }, _scopes) with
            {
                Slot = slot,
                Element = slot.First,
            };
    }

    /// <summary>A query for something of the element, such as <c>::text</c>.</summary>
    public static string Part(string query, string pseudo) =>
        query != "." ? query + pseudo
        : pseudo == "::text" ? "./text()"
        : $"@{pseudo["::attr(".Length..^1]}";

    private string? InColumn(Slot slot, FieldDraft column)
    {
        var field = column.ToField();
        var targets = blocks
            .Select(
                (block, index) =>
                    field.Select(block.Head) is [NodeSelector cell] ? new QueryTarget(cell, slot.In(index)) : null
            )
            .OfType<QueryTarget>()
            .ToList();
        return targets.TrueForAll(target => target.Elements.All(Block.Of(target.Scope).Holds))
            ? QueryWriter.Write(targets)
            : null;
    }

    private string? QueryFor(Slot slot)
    {
        if (!_queries.TryGetValue(slot, out var query) && _queries.Count < MaxQueries)
            _queries[slot] = query = Write(slot.Targets());
        return query;
    }

    // In a few odd records, the same query may well find the value at a place of its own.
    private string? Write(List<QueryTarget> targets)
    {
        var exact = QueryWriter.Candidates(targets, maxCost).FirstOrDefault();
        var filled = targets.FindAll(target => target.Elements.Count > 0);
        if (
            exact?.Cost < QuerySteps.PositionCost
            || filled.Count == targets.Count
            || filled.Count < 0.7 * targets.Count
        )
            return exact?.Text;
        return (
            QueryWriter.Candidates(filled, exact is null ? maxCost : QuerySteps.PositionCost).FirstOrDefault() ?? exact
        )?.Text;
    }
}
