namespace SpiderHost.Engine.Outputs;

/// <summary>
/// Tells a few bad items from an output that is itself at fault, as when a table has a column of the wrong type. Such
/// an output is stopped before the batch, so that a resume offers all of it again.
/// </summary>
internal sealed class RefusalLimit(RefusedItems refused, long earlierItems)
{
    // Fewer refusals than this say little while more items may come.
    private const int EnoughToJudge = 100;

    private long _offered = earlierItems;
    private long _lastId;
    private bool _hasEnded;
    private bool _isWaiting;

    /// <summary>Notes how far the job is. False if a batch is waiting for more items, and none has come.</summary>
    public bool ShouldOffer(long lastId, bool hasEnded)
    {
        _isWaiting &= lastId == _lastId && !hasEnded;
        (_lastId, _hasEnded) = (lastId, hasEnded);
        return !_isWaiting;
    }

    /// <summary>
    /// False if the batch is to wait until more items show what is at fault. Throws if most items are refused.
    /// </summary>
    public bool Allows(IReadOnlyList<Refusal> refusals, long batchSize, long batchEnd)
    {
        var (count, offered) = (refused.Count + refusals.Count, _offered + batchSize);
        if (refusals.Count == 0 || count * 2 <= offered || (count < EnoughToJudge && batchEnd < _lastId))
            return true;
        if (count >= EnoughToJudge || _hasEnded)
            throw Stop(count, offered, refusals[0]);
        _isWaiting = true;
        return false;
    }

    /// <summary>Counts a batch that the output's position has moved past.</summary>
    public void Count(long batchSize) => _offered += batchSize;

    /// <summary>For a batch that could not be taken back, after it has been set aside and counted.</summary>
    public void ThrowIfMostAreRefused(IReadOnlyList<Refusal> latest)
    {
        if (latest.Count > 0 && refused.Count >= EnoughToJudge && refused.Count * 2 > _offered)
            throw Stop(refused.Count, _offered, latest[0]);
    }

    private static IOException Stop(long count, long offered, Refusal example) =>
        new($"It refused {count} of {offered} items, such as {example}");
}
