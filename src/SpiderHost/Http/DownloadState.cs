namespace SpiderHost;

/// <summary>What download middleware needs to know about a request. It is never stored.</summary>
internal readonly record struct DownloadState
{
    /// <summary>The request is for a login or for robots.txt, and not for a page that the spider scrapes.</summary>
    public bool IsInternal { get; init; }

    /// <summary>The request came from the job's queue, so its response goes to a callback. False for Fetch.</summary>
    public bool IsQueued { get; init; }

    /// <summary>The response is for the browser to render or load, so the spider does not see it as it is.</summary>
    public bool IsForBrowser { get; init; }

    /// <summary>A redirect has taken the request to another origin.</summary>
    public bool HasLeftOrigin { get; init; }

    /// <summary>The cached response is known to be bad, so the site must be asked again.</summary>
    public bool RefreshesCache { get; init; }

    /// <summary>The request has failed before, so another failure says little about its host.</summary>
    public bool HasFailedBefore { get; init; }

    /// <summary>
    /// Collects the cache's files for the request and its redirects, in case the page proves to be bad.
    /// </summary>
    public List<string>? CacheFiles { get; init; }
}
