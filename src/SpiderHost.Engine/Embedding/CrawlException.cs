namespace SpiderHost;

/// <summary>A crawl could not start, or is not to be trusted: where the command line would exit with 2 or 1.</summary>
public sealed class CrawlException : Exception
{
    internal CrawlException(string message, Exception? cause = null)
        : base(message, cause) { }
}
