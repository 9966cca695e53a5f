using SpiderHost.Urls;

namespace SpiderHost.Logins;

/// <summary>A cookie whose name and value hold one Latin-1 character for each byte that the server sent.</summary>
internal sealed record StoredCookie(string Name, string Value, string Domain, string Path)
{
    public bool IncludesSubdomains { get; init; }

    public bool IsSecure { get; init; }

    public bool IsHttpOnly { get; init; }

    public DateTimeOffset? Expires { get; init; }

    /// <summary>Rises with the time at which a cookie of this name was first set.</summary>
    public long Order { get; init; }

    public string Pair => Name.Length == 0 ? Value : $"{Name}={Value}";

    /// <summary>A cookie replaces another with the same key.</summary>
    public (string Domain, string Path, string Name) Key => (Domain, Path, Name);

    public bool GoesTo(WebUrl url) =>
        (IncludesSubdomains || url.Host == Domain)
        && (!IsSecure || IsTrustworthy(url))
        && url.Path.StartsWith(Path, StringComparison.Ordinal)
        && (url.Path.Length == Path.Length || Path[^1] == '/' || url.Path[Path.Length] == '/');

    // Browsers treat loopback as secure.
    private static bool IsTrustworthy(WebUrl url) =>
        url.Scheme == "https" || url.Host is "localhost" or "127.0.0.1" or "[::1]";
}
