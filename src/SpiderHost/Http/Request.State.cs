using SpiderHost.Urls;

namespace SpiderHost;

// What the host keeps on a request for itself, in one part for each owner. RequestCodec decides what is stored.
public sealed partial record Request
{
    internal Request(LazyUrl url) => _url = url;

    internal RequestSource Source { get; init; }

    internal DownloadState DownloadState { get; init; }

    internal RetryState RetryState { get; init; }

    internal ListingState ListingState { get; init; }

    /// <summary>The page's links go through a CrawlSpider's rules.</summary>
    internal bool FollowsRules { get; init; }

    /// <summary>The same request as a script would have made it, with none of the host's state.</summary>
    internal Request WithoutState() =>
        this with
        {
            Source = default,
            DownloadState = default,
            RetryState = default,
            ListingState = default,
            FollowsRules = false,
        };
}
