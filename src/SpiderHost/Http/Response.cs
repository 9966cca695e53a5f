using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using AngleSharp.Dom;
using SpiderHost.Forms;
using SpiderHost.Hosting;
using SpiderHost.Selectors;
using SpiderHost.Text;
using SpiderHost.Trees;
using SpiderHost.Urls;

namespace SpiderHost;

/// <summary>A downloaded page. It is decoded and parsed once, when first needed.</summary>
public sealed partial class Response
{
    private string? _text;
    private Encoding? _encoding;
    private PageTree? _tree;
    private JsonNode? _json;
    private WebUrl? _baseUrl;

    /// <summary>Creates a response, for use in a middleware or a test.</summary>
    public Response(Request request, int status, Headers headers, ReadOnlyMemory<byte> body)
    {
        Request = request;
        Url = UrlOf(request);
        Status = status;
        Headers = headers;
        Body = body;
    }

    /// <summary>The request as the spider made it, before any redirect.</summary>
    public Request Request { get; private set; }

    /// <summary>The page's final URL after any redirects, without a fragment.</summary>
    public string Url { get; internal set; }

    /// <summary>The HTTP status, such as 200.</summary>
    public int Status { get; }

    /// <summary>The headers that came with the page.</summary>
    public Headers Headers { get; }

    /// <summary>The body, decompressed.</summary>
    public ReadOnlyMemory<byte> Body { get; }

    /// <summary>The redirects that led here, first to last.</summary>
    public IReadOnlyList<Redirect> Redirects { get; private set; } = [];

    /// <inheritdoc cref="Request.Fields"/>
    public ValueSet Fields => Request.Fields;

    /// <inheritdoc cref="Request.Meta"/>
    public ValueSet Meta => Request.Meta;

    /// <inheritdoc cref="Request.Depth"/>
    public int Depth => Request.Depth;

    /// <summary>The encoding that <see cref="Text"/> is read in.</summary>
    public Encoding Encoding =>
        _encoding ??= IsRendered
            ? Encoding.UTF8
            : Charsets.Find(Request.Encoding) ?? EncodingSniffer.Detect(Body.Span, ContentType);

    /// <summary>The body as text.</summary>
    public string Text => _text ??= EncodingSniffer.Decode(Body.Span, Encoding);

    /// <summary>The body parsed as JSON. It throws if the body is not JSON.</summary>
    public JsonNode Json =>
        _json ??= JsonBody.TryRead(Body, Encoding)
            ?? JsonText.Parse(Text)
            ?? throw new JsonException("Expected a JSON value, but got null.");

    /// <summary>AngleSharp's DOM of the page. Queries see the changes that are made to it.</summary>
    public IDocument Document => Tree.Dom.Page.Share();

    internal CrawlDiagnostics? Diagnostics { get; set; }

    /// <summary>A public start URL led to this page, or it is one.</summary>
    internal bool IsFromPublic { get; set; }

    internal PageTree Tree => _tree = _tree?.Current ?? Parse();

    internal Selector Root => new PageSelector(this);

    /// <summary>False for images, JSON and the like, which are not worth parsing until a query asks for it.</summary>
    internal bool IsMarkup =>
        Body.Span.TrimStart(" \t\r\n\uFEFF"u8) switch
        {
            [(byte)'<', ..] => true,
            [] or [(byte)'{' or (byte)'[', ..] => false,
            _ => ContentType?.Contains("html", StringComparison.OrdinalIgnoreCase) == true
                || EncodingSniffer.FromByteOrderMark(Body.Span) is UnicodeEncoding,
        };

    private string? ContentType => Headers["Content-Type"];

    /// <summary>Runs a CSS query on the page. It may end in <c>::text</c> or <c>::attr(name)</c>.</summary>
    public SelectorList Css(string query) => Root.Css(query);

    /// <inheritdoc cref="SelectorList.XPath"/>
    public SelectorList XPath(
        string query,
        object? variables = null,
        IReadOnlyDictionary<string, string>? namespaces = null
    ) => Root.XPath(query, variables, namespaces);

    /// <summary>Runs a JSONPath query, such as <c>$.items[*].name</c>, on a JSON body.</summary>
    public SelectorList JsonPath(string query) => Root.JsonPath(query);

    /// <summary>
    /// The objects in the page's JSON-LD scripts, with arrays and <c>@graph</c> flattened into one list.
    /// </summary>
    public IReadOnlyList<JsonNode> JsonLd() => StructuredData.JsonLd(this);

    /// <summary>
    /// The page's top-level microdata items, each with its <c>@type</c>. A property that is repeated is a list.
    /// </summary>
    public IReadOnlyList<Item> Microdata() => StructuredData.Microdata(this);

    /// <summary>The page's OpenGraph values, such as <c>og:title</c>. One that is repeated is a list.</summary>
    public Item OpenGraph() => StructuredData.OpenGraph(this);

    /// <summary>
    /// Resolves a link to an absolute URL, as a browser does. Returns null if the link is null, malformed or not
    /// http(s).
    /// </summary>
    public string? UrlJoin(string? link) => link is null ? null : Resolve(link)?.ToString();

    /// <summary>
    /// Creates a request for a link on this page, which inherits this page's <see cref="Fields"/>. A null link returns
    /// null, which a callback can safely yield.
    /// </summary>
    [return: NotNullIfNotNull(nameof(url))]
    public Request? Follow(string? url, Callback? callback = null) =>
        url is null ? null : Follow(url, CallbackName.Of(callback), null);

    /// <summary>Creates a request for a link on this page, with the callback given by name.</summary>
    [return: NotNullIfNotNull(nameof(url))]
    public Request? Follow(string? url, string callback) => url is null ? null : Follow(url, callback, null);

    /// <summary>
    /// Creates a request for each link that a CSS or XPath query matches. For an element, the link is its <c>href</c>
    /// or <c>src</c>.
    /// </summary>
    public IReadOnlyList<Request> FollowLinks(string query, Callback? callback = null) =>
        RequestsFor(query, CallbackName.Of(callback));

    /// <summary>Creates a request for each link that a query matches, with the callback given by name.</summary>
    public IReadOnlyList<Request> FollowLinks(string query, string callback) => RequestsFor(query, callback);

    /// <summary>
    /// Returns the form that a query matches, with the values that the page gave it. With no query, it is the first
    /// form that has the fields you set.
    /// </summary>
    public Form Form(string? query = null) => new(FormFinder.Find(this, query));

    /// <summary>
    /// Returns a request that downloads this page again. Yield it when the content is wrong or incomplete. After
    /// <c>RetryTimes</c> such retries the page fails.
    /// </summary>
    public Request Retry(string reason) =>
        Request with
        {
            DontFilter = true,
            RetryState = new(Request.RetryState.Count + 1, reason),
            DownloadState = Request.DownloadState with { RefreshesCache = true },
        };

    /// <summary>The status and the URL.</summary>
    public override string ToString() => $"{Status} {Url}";

    internal WebUrl? Resolve(string link)
    {
        _baseUrl ??= FindBaseUrl();
        return WebUrl.Parse(link, _baseUrl, Encoding);
    }

    /// <summary>A link that cannot be resolved is kept as written, for the engine to skip and count.</summary>
    internal Request Follow(string link, string? callback, WebUrl? resolved) =>
        new((resolved ?? Resolve(link)) is { } url ? new LazyUrl(url) : new LazyUrl(link))
        {
            Callback = callback,
            Fields = Fields,
            Referrer = Url,
            Depth = Depth + 1,
            Session = Request.Session,
            Proxy = Request.Proxy,
            Source = new() { IsFromPublic = IsFromPublic, LocalRoot = Request.Source.LocalRoot },
            ListingState = Request.ListingState.ForLink(),
        };

    /// <summary>The same page as the answer to another request. What was parsed is shared.</summary>
    internal Response For(Request request, IReadOnlyList<Redirect>? redirects = null)
    {
        var copy = (Response)MemberwiseClone();
        copy.Request = request;
        copy.Redirects = redirects ?? Redirects;
        return copy;
    }

    /// <summary>The same page under a request's URL.</summary>
    internal Response At(Request request)
    {
        var copy = For(request);
        copy.Url = UrlOf(request);
        return copy;
    }

    /// <summary>
    /// Drops the text, tree and JSON, which are parsed again if asked for. A response that waited in a queue is in an
    /// older GC generation, so even when unreachable it would keep them alive through the next collections. A tree
    /// stays if a script may have changed its DOM.
    /// </summary>
    internal void Unload() =>
        (_text, _tree, _json, _article) = (null, _tree?.IsShared == true ? _tree : null, null, null);

    private static string UrlOf(Request request) =>
        request.ParsedUrl is { } url ? url.Origin + url.PathAndQuery : request.Url;

    private PageTree Parse()
    {
        var tree = PageParser.Parse(Body, Encoding, ContentType, () =>
            Diagnostics?.Add("xml/malformed_count", "pages of malformed XML, repaired or read as HTML", Url)
        );
        if (tree is { IsXml: false, ScannedHtml: null })
            Diagnostics?.Count("html/full_parser_count");

        return tree;
    }

    private List<Request> RequestsFor(string query, string? callback) =>
        [
            .. new SelectorList([Root])
                .Select(Query.Any(query))
                .Select(match => match.LinkText)
                .OfType<string>()
                .Select(link => Follow(link, callback, null)),
        ];

    private WebUrl? FindBaseUrl()
    {
        var page = new LazyUrl(Url).Parsed;
        var href = IsMarkup
            ? Tree.Named("base").Select(node => Tree.Attribute(node, "href")).FirstOrDefault(each => each is not null)
            : null;
        return (href is null ? null : WebUrl.Parse(href, page, Encoding)) ?? page;
    }
}

/// <summary>One hop on the way to a page.</summary>
/// <param name="Url">The URL that redirected.</param>
/// <param name="Status">The status that it answered with.</param>
public sealed record Redirect(string Url, int Status);
