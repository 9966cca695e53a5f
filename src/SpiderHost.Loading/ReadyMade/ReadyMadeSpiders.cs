using System.Text.RegularExpressions;
using SpiderHost.Hosting;
using SpiderHost.Loading.Plugins;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Loading.ReadyMade;

/// <summary>The spiders that every project has with no file.</summary>
internal static partial class ReadyMadeSpiders
{
    private static readonly Dictionary<string, Type> Types = new()
    {
        ["articles"] = typeof(ArticleSpider),
        ["auto"] = typeof(AutoSpider),
        ["broken-links"] = typeof(BrokenLinks),
        ["keywords"] = typeof(Keywords),
        ["scraper"] = typeof(Scraper),
        ["url-extractor"] = typeof(UrlExtractor),
    };

    public static IEnumerable<SpiderFile> All => Types.Keys.Select(name => new SpiderFile(name, ""));

    public static SpiderCode Load(string name) =>
        new(name, crawl => Spider.Create(Types[name], crawl)) { Arguments = CompiledArguments.Of(Types[name]) };

    /// <summary>
    /// Splits a list at its commas, but not at those within brackets, as in a{1,3} or contains(., 'x').
    /// </summary>
    public static string[] Split(string list) =>
        [.. Entry().Matches(list).Select(entry => entry.Value.Trim()).Where(entry => entry.Length > 0)];

    /// <summary>Splits a list of URLs, in which a comma may also be part of one.</summary>
    public static string[] SplitUrls(string list) =>
        [
            .. (list.Contains("://") ? BeforeUrl().Split(list) : list.Split(','))
                .Select(entry => entry.Trim())
                .Where(entry => entry.Length > 0),
        ];

    [GeneratedRegex(@"(?:\\.|[(\[{](?<open>)|(?<-open>[)\]}])|(?(open).|[^,]))+")]
    private static partial Regex Entry();

    [GeneratedRegex(@",(?=\s*(?:https?|file)://|\s*$)")]
    private static partial Regex BeforeUrl();
}
