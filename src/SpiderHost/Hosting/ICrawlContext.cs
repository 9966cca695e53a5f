namespace SpiderHost.Hosting;

/// <summary>What the engine gives to a spider, beyond what extensions see.</summary>
internal interface ICrawlContext : ICrawl
{
    CrawlDiagnostics Diagnostics { get; }

    SpiderState Memory { get; }

    DateTimeOffset? LastGoodRun { get; }

    IAsyncEnumerable<Item> ReadRows(string source, string? query);

    /// <summary>Throws if the job may not read a file that an argument names.</summary>
    void CheckReadable(string path);

    /// <summary>Null means the session that the calling code is logging in, or else the usual one.</summary>
    ICookies CookiesOf(string? session);
}
