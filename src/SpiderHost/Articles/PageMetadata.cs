using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Articles;

/// <summary>What a page's <c>meta</c> elements and JSON-LD say about its article.</summary>
internal sealed partial class PageMetadata
{
    private const int MaxLength = 500;

    private static readonly string[] NameAttributes = ["property", "name", "itemprop", "http-equiv"];

    private readonly Dictionary<string, string> _metas = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<JsonObject> _things;
    private readonly List<JsonObject> _articles;
    private readonly HashSet<string> _siteNames;

    public PageMetadata(Response page, string host)
    {
        var tree = page.Tree;
        foreach (var meta in tree.Named("meta"))
        {
            if (Clean(tree.Attribute(meta, "content")) is not { } content)
                continue;
            foreach (var name in NameAttributes.Select(attribute => tree.Attribute(meta, attribute)).OfType<string>())
                _metas.TryAdd(name.Trim(), content);
        }

        Title = tree.Named("title")
            .Where(title => tree.Closest(title, "svg") == PageTree.None)
            .Select(title => Clean(tree.StringValue(title)))
            .FirstOrDefault();
        _things = [.. StructuredData.JsonLd(page).OfType<JsonObject>().SelectMany(WithMainEntity)];
        _articles = _things.FindAll(IsArticle);
        IsArticlePage = _articles.Count > 0 || Metas("og:type").Contains("article", StringComparer.OrdinalIgnoreCase);
        _siteNames =
        [
            .. Metas("og:site_name", "application-name")
                .Concat(OfArticle("publisher"))
                .Concat(OfType("WebSite", "name").Take(1))
                .Concat([host, .. host.Split('.').SkipLast(1).TakeLast(2)])
                .Select(TextKeys.Of),
        ];
        Language = tree.ChildElements(0)
            .SelectMany(root => new[] { tree.Attribute(root, "lang"), tree.Attribute(root, "xml:lang") })
            .Concat(Metas("content-language", "og:locale", "dc.language"))
            .Concat(OfArticle("inLanguage"))
            .Append(page.Headers["Content-Language"])
            .Select(AsLanguageTag)
            .FirstOrDefault(tag => tag is not null);
    }

    /// <summary>The text of the <c>title</c> element.</summary>
    public string? Title { get; }

    public bool IsArticlePage { get; }

    public string? Language { get; }

    /// <summary>True for the site's name, with at most so many more letters.</summary>
    public bool IsSiteName(string text, int slack = 0) =>
        TextKeys.Of(text) is var key
        && _siteNames.Any(name =>
            key == name || (name.Length > 4 && key.Length <= name.Length + slack && key.Contains(name))
        );

    /// <summary>The content of those <c>meta</c> elements that the page has, in the order of the names.</summary>
    public IEnumerable<string> Metas(params string[] names) => names.Select(_metas.GetValueOrDefault).OfType<string>();

    /// <summary>A property of the first article in the JSON-LD. An object stands for its name.</summary>
    public IEnumerable<string> OfArticle(string property) =>
        _articles.Select(article => TextsOf(article[property]).ToList()).FirstOrDefault(texts => texts.Count > 0) ?? [];

    /// <summary>A property of the JSON-LD's objects of a type.</summary>
    public IEnumerable<string> OfType(string type, string property) =>
        _things.Where(thing => TypesOf(thing).Contains(type)).SelectMany(thing => TextsOf(thing[property]));

    private static string? AsLanguageTag(string? text)
    {
        if (LanguageTag().Match(text?.Trim() ?? "") is not { Success: true, Groups: var parts })
            return null;
        var rest = parts[2].Captures.Select(part => part.Length == 2 ? part.Value.ToUpperInvariant() : part.Value);
        return string.Join('-', rest.Prepend(parts[1].Value.ToLowerInvariant()));
    }

    [GeneratedRegex("^([A-Za-z]{2,3})(?:[-_]([A-Za-z0-9]{2,8})){0,3}$")]
    private static partial Regex LanguageTag();

    private static IEnumerable<JsonObject> WithMainEntity(JsonObject thing) =>
        thing["mainEntity"] is JsonObject main ? [thing, main]
        : thing["@graph"] is JsonArray graph ? [thing, .. graph.OfType<JsonObject>()]
        : [thing];

    private static bool IsArticle(JsonObject thing) =>
        TypesOf(thing)
            .Any(type =>
                type.EndsWith("Article", StringComparison.OrdinalIgnoreCase)
                || type is "BlogPosting" or "LiveBlogPosting" or "SocialMediaPosting" or "Report"
            );

    private static IEnumerable<string> TypesOf(JsonObject thing) =>
        Entries(thing["@type"]).Select(TextOf).OfType<string>();

    private static IEnumerable<JsonNode?> Entries(JsonNode? value) => value is JsonArray list ? list : new[] { value };

    private static string? TextOf(JsonNode? value) =>
        value?.GetValueKind() == JsonValueKind.String ? Clean((string?)value) : null;

    // Sites often escape these for HTML once too often.
    private static string? Clean(string? text) =>
        text is { Length: < MaxLength * 2 }
        && ReadableText.Collapse(WebUtility.HtmlDecode(text)) is { Length: > 0 and < MaxLength } clean
            ? clean
            : null;

    private IEnumerable<string> TextsOf(JsonNode? value) =>
        Entries(value)
            .Take(20)
            .Select(entry => entry is JsonObject thing ? NameOf(thing) : TextOf(entry))
            .OfType<string>();

    // An object may only refer to another by its id.
    private string? NameOf(JsonObject thing) =>
        TextOf(thing["name"])
        ?? (
            TextOf(thing["@id"]) is { } id
                ? _things
                    .Take(100)
                    .Where(other => TextOf(other["@id"]) == id)
                    .Select(other => TextOf(other["name"]))
                    .FirstOrDefault()
                : null
        );
}
