namespace SpiderHost;

/// <summary>Why a request gave no page, or its callback did not finish.</summary>
/// <param name="Kind">The kind of cause.</param>
/// <param name="Message">The cause in words.</param>
/// <param name="Request">The request as the spider made it.</param>
public sealed record Failure(FailureKind Kind, string Message, Request Request)
{
    /// <summary>The response, if one came.</summary>
    public Response? Response { get; init; }

    /// <summary>The exception behind the failure, if there was one.</summary>
    public Exception? Exception { get; init; }

    /// <summary>The request must not be retried, even if failures of its kind usually are.</summary>
    internal bool IsFinal { get; init; }

    /// <summary>The host that was asked last, which a redirect or a Fetch makes differ from the request's.</summary>
    internal string? Host { get; init; }

    /// <summary>The cause and the request.</summary>
    public override string ToString() => $"{Message} ({Request})";
}

/// <summary>The kinds of <see cref="Failure"/>.</summary>
public enum FailureKind
{
    /// <summary>The status was outside 2xx, and nothing asked for it.</summary>
    Status,

    /// <summary>The host's name was not found.</summary>
    Dns,

    /// <summary>The connection was refused or broke, or the body was cut short.</summary>
    Connection,

    /// <summary>A secure connection could not be made.</summary>
    Tls,

    /// <summary>The download took longer than <see cref="Settings.DownloadTimeout"/>.</summary>
    Timeout,

    /// <summary>The response passed a limit on size or nesting.</summary>
    TooLarge,

    /// <summary>There were more redirects than <see cref="Settings.RedirectMaxTimes"/>.</summary>
    RedirectLoop,

    /// <summary>The URL is one that a crawl may not request.</summary>
    Refused,

    /// <summary>The spider's code threw.</summary>
    Script,

    /// <summary>The site's robots.txt forbids the URL.</summary>
    Robots,

    /// <summary>The spider asked for the page again as often as it may, and the content stayed no good.</summary>
    Content,

    /// <summary>The page looks logged out, whatever logins are made.</summary>
    Login,

    /// <summary>The browser could not render the page, or carry out one of its steps.</summary>
    Browser,

    /// <summary>One process after another died while it had the request in flight.</summary>
    Crash,

    /// <summary>The site answered with a block page, such as a captcha, in place of the page.</summary>
    Blocked,
}

/// <summary>What <c>Fetch</c> throws when its request fails.</summary>
/// <param name="failure">What went wrong.</param>
public sealed class FetchException(Failure failure) : Exception(failure.ToString(), failure.Exception)
{
    /// <summary>What went wrong.</summary>
    public Failure Failure { get; } = failure;
}
