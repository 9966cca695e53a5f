using SpiderHost.Selectors;
using SpiderHost.Text;
using SpiderHost.Trees;
using SpiderHost.Urls;

namespace SpiderHost;

/// <summary>
/// Finds a page's http(s) links, each once, in the page's order. With nothing set it takes all but binary files.
/// </summary>
public sealed class LinkExtractor
{
    private const string BinaryExtensions =
        "7z apk bin bz2 cab deb dmg exe gz iso jar msi rar rpm tar tgz whl xz zip zst "
        + "ai avif bmp drw eps gif heic ico jpeg jpg png ps psd svg tif tiff webp "
        + "aac aiff au flac m4a mid mp3 oga ogg opus ra wav wma 3gp asf avi flv m4v mkv mov mp4 mpeg mpg "
        + "ogv qt rm swf webm wmv "
        + "doc docx epub odg odp ods odt pdf pps ppt pptx xls xlsx css eot js otf rss ttf woff woff2";

    private static readonly HashSet<string> MediaExtensions = new(
        "avif bmp gif ico jpeg jpg png svg tif tiff webp mp3 mp4 ogg wav webm".Split(' '),
        StringComparer.OrdinalIgnoreCase
    );

    internal static readonly LinkExtractor Default = new();

    /// <summary>Regular expressions, of which a link's absolute URL must match one.</summary>
    public IReadOnlyList<string> Allow { get; init; } = [];

    /// <summary>Regular expressions that rule a URL out. They win over <see cref="Allow"/>.</summary>
    public IReadOnlyList<string> Deny { get; init; } = [];

    /// <summary>The domains, with their subdomains, that links may lead to.</summary>
    public IReadOnlyList<string> AllowDomains { get; init; } = [];

    /// <summary>The domains, with their subdomains, that links may not lead to.</summary>
    public IReadOnlyList<string> DenyDomains { get; init; } = [];

    /// <summary>The regions of the page to look in, as CSS queries.</summary>
    public IReadOnlyList<string> RestrictCss { get; init; } = [];

    /// <summary>The regions of the page to look in, as XPath queries.</summary>
    public IReadOnlyList<string> RestrictXPaths { get; init; } = [];

    /// <summary>Regular expressions, of which a link's text must match one.</summary>
    public IReadOnlyList<string> RestrictText { get; init; } = [];

    /// <summary>The file extensions to leave out: archives, images, media and office files by default.</summary>
    public IReadOnlyList<string> DenyExtensions { get; init; } = BinaryExtensions.Split(' ');

    /// <summary>The elements that hold links.</summary>
    public IReadOnlyList<string> Tags { get; init; } = ["a", "area"];

    /// <summary>The attributes that hold links.</summary>
    public IReadOnlyList<string> Attributes { get; init; } = ["href"];

    internal string[] AllowedDomains => field ??= Domains.Parse(AllowDomains, nameof(AllowDomains));

    private string[] DeniedDomains => field ??= Domains.Parse(DenyDomains, nameof(DenyDomains));

    private HashSet<string> DeniedExtensions =>
        field ??= new(DenyExtensions.Select(each => each.TrimStart('.')), StringComparer.OrdinalIgnoreCase);

    private string[] TagNames => field ??= [.. Tags];

    private string[] AttributeNames => field ??= [.. Attributes];

    private Query[] Regions => field ??= [.. RestrictCss.Select(Query.Css), .. RestrictXPaths.Select(Query.XPath)];

    /// <summary>The links on a page that pass.</summary>
    public IReadOnlyList<Link> Extract(Response response)
    {
        var links = new List<Link>();
        var seen = new HashSet<string>();
        foreach (var (element, written) in Candidates(response))
        {
            if (response.Resolve(written) is not { } url)
                response.Diagnostics?.AddSkippedLink(written, response.Url);
            else if (
                url.WithoutFragment is var address
                && seen.Add(address)
                && Passes(url, address)
                && HasWantedExtension(url, response)
            )
                links.Add(
                    new Link(
                        address,
                        element.Text(),
                        element.Attr("rel")?.Contains("nofollow", StringComparison.OrdinalIgnoreCase) == true
                    )
                );
        }
        return links;
    }

    /// <summary>The patterns and regions that it is limited to.</summary>
    public override string ToString() =>
        string.Join(", ", [.. Allow, .. RestrictCss, .. RestrictXPaths, .. RestrictText, .. AllowDomains])
            is { Length: > 0 } limits
            ? limits
            : "any link";

    internal static bool IsBinary(string url) =>
        Default.DeniedExtensions.Contains(Path.GetExtension(url.Split('?')[0]).TrimStart('.'));

    internal void Check()
    {
        foreach (var pattern in Allow.Concat(Deny).Concat(RestrictText))
            Patterns.Get(pattern);
        _ = (Regions, AllowedDomains, DeniedDomains);
    }

    private static bool MatchesAny(IReadOnlyList<string> patterns, string text)
    {
        for (var index = 0; index < patterns.Count; index++)
        {
            if (Patterns.Get(patterns[index]).IsMatch(text))
                return true;
        }

        return false;
    }

    /// <summary>
    /// The links as they are written, less those that differ from an earlier one only in their fragment.
    /// </summary>
    private List<(NodeSelector Element, string Link)> Candidates(Response response)
    {
        var candidates = new List<(NodeSelector, string)>();
        var seen = new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();
        Span<char> buffer = stackalloc char[256];
        var root = response.Root.AsMarkup()!;
        var regions =
            Regions.Length == 0 ? [root] : Regions.SelectMany(query => query.Select(root)).OfType<NodeSelector>();
        var (tree, tags, node) = (root.Tree, TagNames, 0);
        foreach (var region in regions.OrderBy(region => region.Node))
        {
            for (node = Math.Max(node, region.Node); node < tree.End(region.Node); node++)
            {
                if (!tree.IsAmong(node, tags))
                    continue;
                foreach (var attribute in AttributeNames)
                {
                    if (tree.FindAttribute(node, attribute) is not (not PageTree.None and var place))
                        continue;

                    var link = tree.AttributeValue(node, place, buffer);
                    var isWanted = RestrictText.Count == 0 || MatchesAny(RestrictText, root.At(node).Text());
                    if (isWanted && seen.Add(link.IndexOf('#') is >= 0 and var mark ? link[..mark] : link))
                        candidates.Add((root.At(node), link.ToString()));
                }
            }
        }

        return candidates;
    }

    private bool Passes(WebUrl url, string address) =>
        (Allow.Count == 0 || MatchesAny(Allow, address))
        && !MatchesAny(Deny, address)
        && (AllowedDomains.Length == 0 || Domains.Contain(AllowedDomains, url))
        && !Domains.Contain(DeniedDomains, url);

    /// <summary>False for a URL that <see cref="DenyExtensions"/> leaves out, which is counted.</summary>
    internal bool HasWantedExtension(WebUrl url, Response page)
    {
        var extension = Path.GetExtension(url.Path).TrimStart('.');
        if (!DeniedExtensions.Contains(extension))
            return true;

        // Images are what anyone expects to be left out. An ending such as that of /wiki/Node.js gets its own example.
        var kind = MediaExtensions.Contains(extension) ? "images and media" : $".{extension.ToLowerInvariant()} files";
        page.Diagnostics?.Add(
            "link/denied_extension_count",
            $"links to {kind} skipped (DenyExtensions)",
            url.WithoutFragment
        );
        return false;
    }
}
