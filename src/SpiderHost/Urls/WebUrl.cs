using System.Text;

namespace SpiderHost.Urls;

/// <summary>An http(s) or file URL in the parts of the URL standard, each already percent-encoded.</summary>
internal sealed record WebUrl(
    string Scheme,
    string UserInfo,
    string Host,
    int? Port,
    string Path,
    string? Query,
    string? Fragment
)
{
    // These three have no init accessor, so `with` cannot make the stored Authority and Origin stale.
    public string Scheme { get; } = Scheme;

    public string Host { get; } = Host;

    public int? Port { get; } = Port;

    /// <summary>The host, with the port unless it is the scheme's default.</summary>
    public string Authority { get; } = Port is null ? Host : $"{Host}:{Port}";

    public bool IsFile => Scheme == "file";

    /// <summary>The fragment is such as #/items or #!items, by which a single-page app names its pages.</summary>
    public bool HasAppRoute => Fragment is ['/' or '!', ..];

    public string Origin { get; } = Port is null ? $"{Scheme}://{Host}" : $"{Scheme}://{Host}:{Port}";

    public string PathAndQuery => Query is null ? Path : $"{Path}?{Query}";

    public string WithoutFragment =>
        UserInfo.Length == 0 ? Origin + PathAndQuery : $"{Scheme}://{UserInfo}@{Authority}{PathAndQuery}";

    /// <summary>
    /// Resolves a link as a browser does. Null if it is malformed, or leads to anything but http(s) or, from a local
    /// page, a file.
    /// </summary>
    public static WebUrl? Parse(string text, WebUrl? baseUrl = null, Encoding? queryEncoding = null) =>
        UrlParser.Parse(text, baseUrl, queryEncoding);

    /// <summary>True for the domain itself and its subdomains. A domain with a port matches that port only.</summary>
    public bool IsWithin(string domain) => IsWithin(Host, domain) || (Port is not null && IsWithin(Authority, domain));

    public override string ToString() => Fragment is null ? WithoutFragment : $"{WithoutFragment}#{Fragment}";

    private static bool IsWithin(string host, string domain) =>
        host.EndsWith(domain, StringComparison.Ordinal)
        && (host.Length == domain.Length || host[^(domain.Length + 1)] == '.');
}
