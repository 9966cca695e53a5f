using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using SpiderHost.Text;
using SpiderHost.Trees;
using SpiderHost.Urls;

namespace SpiderHost.Sitemaps;

/// <summary>Reads the entries of a sitemap or feed by what it holds, whatever its name, type or namespace.</summary>
internal static partial class SitemapReader
{
    private const int MaxGzipLayers = 3;

    public static bool IsRobotsFile(string url) => url.EndsWith("/robots.txt", StringComparison.OrdinalIgnoreCase);

    /// <summary>The sitemaps that a robots.txt names, or else the usual one.</summary>
    public static IEnumerable<SitemapEntry> InRobotsFile(Response response) =>
        SitemapLine()
            .Matches(response.Status == 200 ? TextFile.Decode(response.Body.Span) : "")
            .Select(line => response.UrlJoin(line.Groups[1].Value))
            .OfType<string>()
            .DefaultIfEmpty(response.UrlJoin("/sitemap.xml")!)
            .Select(url => new SitemapEntry(url, null, IsSitemap: true));

    public static List<SitemapEntry> Read(Response response, int sizeLimit)
    {
        var body = response.Body;
        for (var layer = 0; layer < MaxGzipLayers && body.Span is [0x1F, 0x8B, ..]; layer++)
            body = Unzip(body, sizeLimit > 0 ? sizeLimit : 1 << 30, response);
        var page = body.Equals(response.Body)
            ? response
            : new Response(response.Request, 200, Headers.Empty, body) { Url = response.Url };

        var found = !page.IsMarkup
            ? page
                .Text.Split('\n', '\r')
                .Where(line => UrlParser.SchemeOf(line) is "http" or "https")
                .Select(line => (line, (string?)null, false))
            : InXml(page.Tree.IsXml ? page.Tree : XmlTreeParser.TryParse(page.Text) ?? page.Tree);
        List<SitemapEntry> entries =
        [
            .. found.Select(each => new SitemapEntry(
                page.UrlJoin(each.Item1) ?? each.Item1,
                DateOf(each.Item2),
                each.Item3
            )),
        ];
        if (entries.Count == 0)
            response.Diagnostics?.Add(
                "sitemap/empty_count",
                "pages that list nothing as a sitemap or feed",
                response.Url
            );
        return entries;
    }

    private static IEnumerable<(string Link, string? Date, bool IsSitemap)> InXml(PageTree tree)
    {
        for (var node = 0; node < tree.End(0); node++)
        {
            if (tree.Name(node) is not ("url" or "sitemap" or "item" or "entry"))
                continue;
            var children = tree.ChildElements(node).ToList();
            string? TextOf(params string[] names) =>
                names
                    .SelectMany(name => children.Where(child => tree.Name(child) == name))
                    .Select(child => tree.StringValue(child).Trim())
                    .FirstOrDefault(text => text.Length > 0);

            var link = TextOf("loc", "link")
                ?? children
                    .Where(child => tree.Name(child) == "link")
                    .Where(child => tree.Attribute(child, "rel") is null or "alternate")
                    .Select(child => tree.Attribute(child, "href"))
                    .FirstOrDefault()
                ?? (TextOf("guid") is { } id && UrlParser.SchemeOf(id) is "http" or "https" ? id : null);
            if (link is not null)
                yield return (
                    link,
                    TextOf("lastmod", "updated", "pubDate", "published", "date"),
                    tree.Name(node) == "sitemap"
                );
            node = tree.End(node) - 1;
        }
    }

    // A date with no time stands for its whole day, and a zone that .NET does not know by name is left out.
    private static DateTimeOffset? DateOf(string? text) =>
        DateTimeOffset.TryParse(
            ZoneName().Replace(text ?? "", ""),
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var date
        )
            ? (text!.Length == "yyyy-MM-dd".Length ? date.AddDays(1).AddTicks(-1) : date)
            : null;

    private static ReadOnlyMemory<byte> Unzip(ReadOnlyMemory<byte> packed, int limit, Response response)
    {
        FetchException Fail(FailureKind kind, string message) =>
            new(new Failure(kind, message, response.Request) { Response = response });
        using var source = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        using var plain = new MemoryStream();
        var block = new byte[1 << 16];
        try
        {
            while (plain.Length <= limit && source.Read(block) is > 0 and var count)
                plain.Write(block, 0, count);
        }
        catch (InvalidDataException)
        {
            throw Fail(FailureKind.Connection, "the gzipped sitemap is cut short or damaged");
        }
        return plain.Length <= limit
            ? plain.ToArray()
            : throw Fail(FailureKind.TooLarge, $"the sitemap unpacks to over {limit} bytes (DownloadMaxSize)");
    }

    [GeneratedRegex(@"(?:^|\r)[ \t]*sitemap[ \t]*:[ \t]*([^\s#]+)", RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex SitemapLine();

    [GeneratedRegex(" [A-Z]{2,4}$")]
    private static partial Regex ZoneName();
}
