using SpiderHost.Hosting;
using SpiderHost.Selectors;
using SpiderHost.Sitemaps;
using SpiderHost.Urls;
using static SpiderHost.Loading.ReadyMade.ReadyMadeSpiders;

namespace SpiderHost.Loading.ReadyMade;

/// <summary>Gives an item for each article of a site, a part of one, a sitemap or a feed.</summary>
internal sealed class ArticleSpider : Spider
{
    /// <summary>The key in a request's Meta for the path under which links are followed.</summary>
    private const string Scope = "scope";

    private static readonly int[] Absent = [400, 401, 403, 404, 410];

    private static readonly Query Feeds = Query.Css("link[rel~=alternate]:is([type*=rss], [type*=atom])::attr(href)");

    private static readonly Query ListRoots = Query.Css("body > :is(urlset, sitemapindex, rss, feed)");

    protected override IEnumerable<string> StartUrls => SplitUrls(Arg("url"));

    internal override bool StaysOnStartHosts => true;

    internal override IEnumerable<string> KnownFields =>
        ["url", "title", "date", "author", "language", "text", "markdown"];

    internal override bool MayBeDetail(Request request) => request.Callback == nameof(ParseArticle);

    protected override void Configure(Settings settings) => settings.MinItemCount = 1;

    protected override IAsyncEnumerable<object> Parse(Response response)
    {
        if (!IsHtml(response))
            return ParseList(response);

        // The pages of a local folder are all start pages, so their links add nothing.
        return response.Request.Address.IsFile ? ParseArticle(response) : ParseSite(response);
    }

    // A list that is mislabelled or malformed is parsed as HTML, but keeps its root element.
    private static bool IsHtml(Response response) =>
        response.IsMarkup && !response.Tree.IsXml && !ListRoots.Finds(response.Root);

    private static Request Within(string? scope, Request request) =>
        scope is null ? request : request.WithMeta(Scope, scope);

    private async IAsyncEnumerable<object> ParseSite(Response response)
    {
        var path = WebUrl.Parse(response.Url)!.Path;
        var isHome = path == "/" || path.StartsWith("/index.", StringComparison.Ordinal);
        if (!isHome && ItemOf(response) is { } item)
        {
            yield return item;

            // Any other text may be the introduction to a section.
            if (response.Article() is { IsDeclared: true, Date: not null })
                yield break;
        }

        var scope = Path.HasExtension(path) ? path[..(path.LastIndexOf('/') + 1)] : path;
        yield return LinksOf(response, scope);
        if (!isHome)
            yield break;

        // Sitemaps and feeds also name the articles to which only a script links.
        var lists = Feeds.Select(response.Root).Take(1).Select(feed => feed.Get()).Append("/robots.txt");
        yield return lists.Select(list =>
            Within(scope, response.Follow(list, ParseList)) with
            {
                AllowedStatuses = Absent,
            }
        );
    }

    /// <summary>Reads a sitemap, a feed, or a robots.txt that names sitemaps.</summary>
    private async IAsyncEnumerable<object> ParseList(Response response)
    {
        var scope = response.Meta[Scope] as string;
        var entries =
            SitemapReader.IsRobotsFile(response.Request.Url) ? SitemapReader.InRobotsFile(response)
            : response.Status == 200 ? SitemapReader.Read(response, Settings.DownloadMaxSize)
            : [];
        foreach (var entry in entries.Where(entry => entry.IsSitemap || !LinkExtractor.IsBinary(entry.Url)))
        {
            Callback ofPage = scope is null ? ParseArticle : ParsePage;
            var request = response.Follow(entry.Url, entry.IsSitemap ? ParseList : ofPage);

            // A list that the user gave is taken at its word. One that was only found on a site need not exist.
            yield return Within(scope, request) with
            {
                AllowOffsite = entry.IsSitemap || scope is null,
                AllowedStatuses = entry.IsSitemap && scope is not null ? Absent : [],
            };
        }
    }

    private async IAsyncEnumerable<object> ParsePage(Response response)
    {
        var scope = (string)response.Meta[Scope]!;
        var isWithin = WebUrl.Parse(response.Url)!.Path.StartsWith(scope, StringComparison.Ordinal);

        // A section links to its articles wherever they are, but also to the site's terms and its other sections.
        if (!isWithin && response.Article() is { IsDeclared: false, Date: null })
            response.Diagnostics?.Add("article/outside_count", $"undated pages outside {scope} skipped", response.Url);
        else if (ItemOf(response) is { } item)
            yield return item;
        if (isWithin)
            yield return LinksOf(response, scope);
    }

    private async IAsyncEnumerable<object> ParseArticle(Response response)
    {
        if (ItemOf(response) is { } item)
            yield return item;
    }

    private IEnumerable<Request> LinksOf(Response response, string scope) =>
        IsHtml(response)
            ? LinkExtractor
                .Default.Extract(response)
                .Select(link => Within(scope, response.Follow(link.Url, ParsePage)))
            : [];

    private object? ItemOf(Response response)
    {
        response.RecordQuery("an article", response.Article() is not null);
        if (response.Article() is not { } article)
        {
            response.Diagnostics?.Add("article/none_count", "pages with no main text", response.Url);
            return null;
        }

        // Sites serve one article under several URLs, such as for printing.
        var key = Hash.Key($"{article.Title}\n{article.Text}");
        if ((State[key] ??= response.Url) as string != response.Url)
        {
            response.Diagnostics?.Add("article/duplicate_count", "pages that repeat an article", response.Url);
            return null;
        }

        return new
        {
            url = response.Url,
            title = article.Title,
            date = article.Date,
            author = article.Author,
            language = article.Language,
            text = article.Text,
            markdown = article.Markdown,
        };
    }
}
