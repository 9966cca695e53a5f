namespace SpiderHost.Urls;

/// <summary>Reads lists of domains as people write them: bare, with "*." before them, or as whole URLs.</summary>
internal static class Domains
{
    public const string Any = "*";

    public static string[] Parse(IEnumerable<string> domains, string listName) =>
        [
            .. domains.Select(domain =>
                domain == Any
                    ? Any
                    : WebUrl
                        .Parse(domain.Contains("://") ? domain : $"http://{domain.Trim().TrimStart('*', '.')}")
                        ?.Authority
                        ?? throw new UsageException(
                            $"{listName} holds '{domain}', which is not a domain. Write one like example.com."
                        )
            ),
        ];

    public static bool Contain(string[] domains, WebUrl url)
    {
        foreach (var domain in domains)
        {
            if (domain == Any || url.IsWithin(domain))
                return true;
        }
        return false;
    }
}
