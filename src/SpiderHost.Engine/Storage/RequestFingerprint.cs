using System.IO.Hashing;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Storage;

/// <summary>The duplicate filter's keys. They are stored in jobs, so they must never change.</summary>
internal static class RequestFingerprint
{
    public static ulong Of(Request request, WebUrl url) =>
        Hash.Of($"{request.Method} {CanonicalUrl.Of(url)} {request.ListingState.LineKey} {request.Session}")
        + (request.Body.IsEmpty ? 0 : XxHash3.HashToUInt64(request.Body.Span))
        + (url.HasAppRoute ? Hash.Of(url.Fragment!) : 0)
        + (request.Steps.Count == 0 ? 0 : Hash.Of(Items.PlainJson.ToText(RequestCodec.ToList(request.Steps))));

    /// <summary>The key that marks a page as done. The plain key marks it as queued.</summary>
    public static ulong Finished(ulong key) => ~key;
}
