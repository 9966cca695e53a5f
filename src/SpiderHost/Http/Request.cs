using System.Text;
using SpiderHost.Forms;
using SpiderHost.Items;
using SpiderHost.Urls;

namespace SpiderHost;

/// <summary>
/// A page to download, and the callback that receives it. A request is immutable: a <c>with</c> expression and the
/// <c>With</c> methods return a changed copy.
/// </summary>
public sealed partial record Request
{
    private readonly LazyUrl _url;

    /// <summary>Creates a GET request. With no callback, the response goes to the spider's <c>Parse</c>.</summary>
    public Request(string url, Callback? callback = null)
    {
        _url = new LazyUrl(
            url
                ?? throw new UsageException(
                    "A request's URL is null. Did its query match nothing? response.Follow skips a null."
                )
        );
        Callback = CallbackName.Of(callback);
    }

    /// <summary>Creates a GET request, with the callback given by name.</summary>
    public Request(string url, string callback)
        : this(url) => Callback = callback;

    /// <summary>The absolute URL to download.</summary>
    public string Url
    {
        get => _url.Text;
        init => _url = new LazyUrl(value);
    }

    /// <summary>The HTTP method. The default is GET.</summary>
    public string Method
    {
        get;
        init => field = value.ToUpperInvariant();
    } = "GET";

    /// <summary>Headers that add to the default headers or replace them.</summary>
    public Headers Headers { get; init; } = Headers.Empty;

    /// <summary>The request body.</summary>
    public ReadOnlyMemory<byte> Body { get; init; }

    /// <summary>The name of the method that gets the response.</summary>
    public string? Callback { get; init; }

    /// <summary>The name of the method that gets a failure, in place of the spider's <c>OnFailure</c>.</summary>
    public string? ErrorCallback { get; init; }

    /// <summary>Among the requests queued for one host, those with a higher priority are sent first.</summary>
    public int Priority { get; init; }

    /// <summary>Sends the request even if the same one was sent before.</summary>
    public bool DontFilter { get; init; }

    /// <summary>Sends the request even if it leaves the spider's domains.</summary>
    public bool AllowOffsite { get; init; }

    /// <summary>Passes a redirect response to the callback instead of following it.</summary>
    public bool DontRedirect { get; init; }

    /// <summary>Turns off retries for this request.</summary>
    public bool DontRetry { get; init; }

    /// <summary>Sends none of the session's cookies, and keeps none of the response's.</summary>
    public bool DontUseCookies { get; init; }

    /// <summary>
    /// The name of a session, which has its own cookies, login and duplicate filter. Requests made from the response
    /// inherit it.
    /// </summary>
    public string Session
    {
        get;
        init => field = value ?? "";
    } = "";

    /// <summary>
    /// A proxy such as <c>http://user:password@host:port</c> or <c>socks5://host:port</c>, or an empty string for no
    /// proxy. Requests made from the response inherit it.
    /// </summary>
    public string? Proxy { get; init; }

    /// <summary>Lets every status reach the callback.</summary>
    public bool AllowAllStatuses { get; init; }

    /// <summary>Bypasses the HTTP cache.</summary>
    public bool DontCache { get; init; }

    /// <summary>Statuses outside 2xx that reach the callback.</summary>
    public IReadOnlyList<int> AllowedStatuses { get; init; } = [];

    /// <summary>The response's encoding, such as <c>windows-1251</c>, for a site that declares the wrong one.</summary>
    public string? Encoding { get; init; }

    /// <summary>
    /// Values that are added to every item that the callback yields. Requests made from the response inherit them.
    /// </summary>
    public ValueSet Fields { get; init; } = ValueSet.Empty;

    /// <summary>
    /// Your own values for this request's callback. They are not added to items, and later requests do not inherit
    /// them.
    /// </summary>
    public ValueSet Meta { get; init; } = ValueSet.Empty;

    /// <summary>How many links lie between a start page and this one.</summary>
    public int Depth { get; internal init; }

    /// <summary>The page that led here, or null for a start request.</summary>
    public string? Referrer { get; internal init; }

    /// <summary>Null unless the URL is an absolute http(s) one.</summary>
    internal WebUrl? ParsedUrl => _url.Parsed;

    internal WebUrl Address =>
        ParsedUrl
        ?? throw new FetchException(
            new Failure(
                FailureKind.Refused,
                "neither a URL that starts with http:// or https://, nor local pages that exist",
                this
            )
        );

    /// <summary>A file to stream the body to, in place of holding it.</summary>
    internal string? SaveTo { get; init; }

    /// <summary>
    /// The IP addresses that the host resolved to, once they have passed the check for private addresses.
    /// </summary>
    internal System.Net.IPAddress[] Addresses { get; init; } = [];

    /// <summary>Returns a copy with a value added to <see cref="Fields"/>.</summary>
    public Request WithField(string name, object? value) => this with { Fields = Fields.With(name, value) };

    /// <summary>Returns a copy with a value added to <see cref="Meta"/>.</summary>
    public Request WithMeta(string name, object? value) => this with { Meta = Meta.With(name, value) };

    /// <summary>Returns a copy with a header added or replaced.</summary>
    public Request WithHeader(string name, string value) => this with { Headers = Headers.With(name, value) };

    /// <summary>Returns a copy whose response goes to this method.</summary>
    public Request WithCallback(Callback callback) => this with { Callback = CallbackName.Of(callback) };

    /// <summary>Returns a copy whose failure goes to this method.</summary>
    public Request WithErrorCallback(ErrorCallback callback) => this with { ErrorCallback = CallbackName.Of(callback) };

    /// <summary>Returns a copy with a query string parameter set. The value is escaped for you.</summary>
    public Request WithQuery(string name, object value) =>
        this with
        {
            Url = QueryString.Set(Url, name, PlainValue.ToText(PlainValue.From(value))),
        };

    /// <summary>Returns a copy that sends the text as its body, in UTF-8. A GET becomes a POST.</summary>
    public Request WithBody(string text, string contentType) =>
        WithBody(System.Text.Encoding.UTF8.GetBytes(text), contentType);

    /// <summary>Returns a copy that sends the object as JSON. A GET becomes a POST.</summary>
    public Request WithJson(object? value) => WithBody(PlainJson.ToBytes(PlainValue.From(value)), "application/json");

    /// <summary>
    /// Returns a copy that sends an object or dictionary as URL-encoded form data. A list becomes a repeated field. A
    /// GET becomes a POST.
    /// </summary>
    public Request WithFormData(object values)
    {
        var entries = PlainValue
            .ToItem(values)
            .SelectMany(pair =>
                (pair.Value as List<object?> ?? [pair.Value]).Select(value => new FormEntry(
                    pair.Key,
                    PlainValue.ToText(value)
                ))
            );
        return WithBody(FormEncoder.UrlEncode(entries, new UTF8Encoding()), FormEncoder.UrlEncodedType);
    }

    /// <summary>The method and the URL.</summary>
    public override string ToString() => $"{Method} {Hosting.Secrets.WithoutUserInfo(Url)}";

    internal Request WithBody(ReadOnlyMemory<byte> body, string contentType) =>
        this with
        {
            Method = Method == "GET" ? "POST" : Method,
            Body = body,
            Headers = Headers.With("Content-Type", contentType),
        };
}
