using SpiderHost.Sites;

namespace SpiderHost.Inference.Repair;

internal enum Outcome
{
    Works,

    /// <summary>It is broken, and there is a proposal.</summary>
    Repaired,

    /// <summary>What it read is no longer on the page.</summary>
    Gone,

    /// <summary>It is broken, and nothing is sure enough to be proposed.</summary>
    Unsure,

    /// <summary>The pages do not show whether it works.</summary>
    Unchecked,
}

/// <summary>What became of one query, with the evidence or the reason in words.</summary>
internal sealed record Finding(SpiderQuery Query, Outcome Outcome, string Reason = "")
{
    public QuerySource? Proposal { get; init; }

    /// <summary>What the proposal gives on the first page or line that has a value.</summary>
    public List<string> Sample { get; init; } = [];

    /// <summary>For the link to detail pages: where it leads today.</summary>
    public List<DetailLink> Links { get; init; } = [];

    public bool IsBroken => Outcome is Outcome.Repaired or Outcome.Gone or Outcome.Unsure;
}

/// <summary>A line's link, and the link that the same line had then, if it was there.</summary>
internal sealed record DetailLink(Response Listing, string Url, string? OldUrl, Item? Item);
