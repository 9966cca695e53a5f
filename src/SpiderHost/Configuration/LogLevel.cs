namespace SpiderHost;

/// <summary>How much is logged, under Scrapy's names.</summary>
public enum LogLevel
{
    /// <summary>Every page and every dropped request.</summary>
    Debug,

    /// <summary>Progress, and all that follows.</summary>
    Info,

    /// <summary>Failed requests and values that did not convert, and all that follows.</summary>
    Warning,

    /// <summary>Script and output errors.</summary>
    Error,

    /// <summary>Only what ends the run.</summary>
    Critical,
}
