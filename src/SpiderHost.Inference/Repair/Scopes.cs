using SpiderHost.Selectors;

namespace SpiderHost.Inference.Repair;

/// <summary>The pages or lines that a query was asked of then, and those that it is asked of now.</summary>
internal sealed record Scopes(List<Selector> Then, List<Scope> Now)
{
    /// <summary>The last good job's items, where there are no pages from then.</summary>
    public RecordIndex<Item>? Items { get; init; }

    public bool ArePages => Now is [{ Selector: PageSelector }, ..];
}

/// <summary>A page or a line as it is now.</summary>
internal sealed record Scope(Selector Selector)
{
    /// <summary>The page or line that showed the same record then, if one did.</summary>
    public Selector? Same { get; init; }

    /// <summary>The item that the record gave then, where there are no pages from then.</summary>
    public Item? Item { get; init; }

    public bool IsKnown => Same is not null || Item is not null;
}
