namespace SpiderHost.Urls;

/// <summary>Reads lists of domains as people write them: bare, with "*." before them, or as whole URLs.</summary>
internal static class Domains
{
    public const string Any = "*";

    public static string[] Parse(IEnumerable<string> domains, string listName) =>
        [.. domains.Select(domain => ParseOne(domain, listName))];

    public static bool Contain(string[] domains, WebUrl url)
    {
        foreach (var domain in domains)
        {
            if (domain == Any || url.IsWithin(domain))
                return true;
        }
        return false;
    }

    private static string ParseOne(string domain, string listName)
    {
        if (domain == Any)
            return Any;
        var url = domain.Contains("://") ? domain : $"http://{domain.Trim().TrimStart('*', '.')}";
        return WebUrl.Parse(url)?.Authority
            ?? throw new UsageException(
                $"{listName} holds '{domain}', which is not a domain. Write one like example.com."
            );
    }
}
