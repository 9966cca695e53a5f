using SpiderHost.Trees;
using SpiderHost.Urls;

namespace SpiderHost.Articles;

internal enum LinkTarget : byte
{
    /// <summary>This page itself, or an image.</summary>
    None,
    SameSite,
    OtherSite,
}

/// <summary>
/// Tells where a page's links lead. It compares their text, since resolving each would cost too much.
/// </summary>
internal sealed class PageLinks(string pageUrl)
{
    private readonly WebUrl? _page = WebUrl.Parse(pageUrl);

    /// <summary>The page's host, less any "www".</summary>
    public string Site => field ??= _page?.Host is ['w', 'w', 'w', '.', .. var rest] ? rest : _page?.Host ?? "";

    private string OwnPath => field ??= _page?.PathAndQuery.TrimEnd('/') ?? "";

    public LinkTarget TargetOf(PageTree tree, int link)
    {
        if (tree.FindAttribute(link, "href") is not (>= 0 and var href))
            return LinkTarget.None;
        var url = tree.AttributeValue(link, href, stackalloc char[256]).Trim();
        url = url.IndexOf('#') is >= 0 and var fragment ? url[..fragment] : url;
        if (url.IsEmpty || IsImage(url))
            return LinkTarget.None;
        if (url.IndexOf("//") is >= 0 and <= 6 and var slashes)
        {
            url = url[(slashes + 2)..];
            var hostEnd = url.IndexOfAny("/?:") is >= 0 and var end ? end : url.Length;
            if (!url[..hostEnd].EndsWith(Site, StringComparison.OrdinalIgnoreCase))
                return LinkTarget.OtherSite;
            url = url.IndexOf('/') is >= 0 and var path ? url[path..] : "";
        }

        return url.TrimEnd('/').SequenceEqual(OwnPath) ? LinkTarget.None : LinkTarget.SameSite;
    }

    private static bool IsImage(ReadOnlySpan<char> url) =>
        url[(url.LastIndexOf('.') + 1)..] is "jpg" or "jpeg" or "png" or "gif" or "webp" or "JPG";
}
