using System.IO.Hashing;
using SpiderHost.Engine.Spiders;

namespace SpiderHost.Engine.Scheduling;

/// <summary>Something that yields requests: a page, the start requests, or an extension.</summary>
/// <param name="code">The code that it runs on.</param>
/// <param name="id">The page's id, 0 for the start requests, or null for a producer that never runs twice.</param>
internal sealed class RequestProducer(Generation code, long? id)
{
    private HashSet<ulong>? _keys;

    public Generation Code => code;

    /// <summary>
    /// A key for a request that skips the duplicate filter, so that it is not queued again when its producer runs
    /// again. Null if the producer has yielded the same request already, and so means it to be sent twice.
    /// </summary>
    public ulong? RerunKey(byte[] encodedRequest)
    {
        if (id is not { } seed)
            return null;
        var key = XxHash3.HashToUInt64(encodedRequest, seed);
        _keys ??= [];
        return _keys.Add(key) ? key : null;
    }
}
