namespace SpiderHost.Engine.Storage;

/// <summary>
/// A failed request. Like failures have the same cause. It is handled if the spider has an error callback for it.
/// </summary>
internal sealed record StoredFailure(
    FailureKind Kind,
    string Cause,
    string Message,
    string Url,
    string? Referrer,
    bool IsHandled
)
{
    /// <summary>The start of the text that the site answered with.</summary>
    public string? Reply { get; init; }

    /// <summary>Set if the failure cost a listing, or the rest of one.</summary>
    public LostListing? Listing { get; init; }

    /// <summary>
    /// The page did not fail, but looked odd. It is run again with the failures, and not counted or shown.
    /// </summary>
    public bool IsSuspicion { get; init; }
}

/// <param name="Group">The listings that this one is weighed against.</param>
/// <param name="IsFirstPage">None of the listing was read, so the job's count of listings lacks it.</param>
internal sealed record LostListing(string Group, bool IsFirstPage);

/// <summary>Failures that have the same cause.</summary>
internal sealed record FailureGroup(FailureKind Kind, string Cause, long Count, long Unhandled, string FirstUrl)
{
    public string? FirstReply { get; init; }
}
