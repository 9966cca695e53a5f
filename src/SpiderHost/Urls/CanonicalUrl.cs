namespace SpiderHost.Urls;

/// <summary>One spelling for all the URLs that name the same page. It is compared, never requested.</summary>
internal static class CanonicalUrl
{
    public static string Of(WebUrl url)
    {
        var page = $"{url.Origin}{PercentEncoding.Normalize(url.Path)}";
        if (string.IsNullOrEmpty(url.Query))
            return page;

        // Values of one name keep their order, which a site may read as a list.
        var parameters = PercentEncoding
            .Normalize(url.Query)
            .Replace("+", "%20")
            .Split('&', StringSplitOptions.RemoveEmptyEntries)
            .OrderBy(parameter => parameter.Split('=')[0], StringComparer.Ordinal);
        return $"{page}?{string.Join('&', parameters)}";
    }
}
