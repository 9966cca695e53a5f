using System.IO.Hashing;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scheduling;

/// <summary>Something that yields requests: a page, the start requests, or an extension.</summary>
/// <param name="code">The code that it runs on.</param>
/// <param name="id">The page's id, 0 for the start requests, or null for a producer that never runs twice.</param>
internal sealed class RequestProducer(Generation code, long? id)
{
    private HashSet<ulong>? _keys;
    private Dictionary<ulong, ulong>? _places;

    public Generation Code => code;

    /// <summary>
    /// The page is being read again, so a request that it has yielded before may carry new values now.
    /// </summary>
    public bool IsRereading { get; init; }

    /// <summary>Null for a request that carries nothing from its page.</summary>
    public LineMark? MarkOf(Request request, WebUrl url, string listing)
    {
        if (request.Fields.Count == 0 && request.ListingState.LineKey is null)
            return null;

        // Several lines may lead to one URL.
        var place = Hash.Of($"{listing} {request.Callback} {url}") + XxHash3.HashToUInt64(request.Body.Span);
        _places ??= [];
        var earlier = _places.GetValueOrDefault(place);
        _places[place] = earlier + 1;

        var values = request.ListingState is { LineKey: { } key, NeedsItem: true } ? key : $"{request.Fields}";
        return new(place + earlier, Hash.Of(values));
    }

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
