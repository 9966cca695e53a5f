using System.Text;
using System.Text.RegularExpressions;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Archives;

/// <summary>Takes credentials out of an exchange, and changes as little else as it can.</summary>
internal sealed partial class Redactor(Secrets secrets)
{
    // Not "token" or "key" alone, which often tell one page from the next.
    private const string SecretName =
        @"[\w.-]{0,40}(?:pass(?:word|wd|phrase)|secret|api[_-]?key|(?:access|auth|refresh)[_-]?token)|pass|pwd";

    // A shorter cookie may be a word or a number that the page has anyway.
    private const int MinSessionIdLength = 16;

    private static readonly string Hidden = Secrets.Placeholder("value");

    private string[] SessionIds { get; init; } = [];

    /// <summary>
    /// A redactor that also hides the session's cookies, in the request as in the page. A link or a form that a replay
    /// builds from the page then matches its record.
    /// </summary>
    public Redactor For(Response response, IEnumerable<string> storedCookies) =>
        new(secrets)
        {
            SessionIds =
            [
                .. response
                    .Headers.GetAll("Set-Cookie")
                    .Select(line => line.Split(';')[0])
                    .Concat(response.Request.Headers["Cookie"]?.Split(';') ?? [])
                    .Concat(storedCookies)
                    .Select(pair => pair.Split('=', 2, StringSplitOptions.TrimEntries))
                    .Where(pair =>
                        pair is [var name, { Length: >= MinSessionIdLength }] && SessionCookie().IsMatch(name)
                    )
                    .SelectMany(pair => SpellingsOf(pair[1]))
                    .Distinct(),
            ],
        };

    public WebUrl Url(WebUrl url) => WebUrl.Parse(Hide(url.WithoutFragment)) ?? WebUrl.Parse(url.Origin)!;

    /// <summary>Tells apart requests that differ only in a field whose value is hidden because of its name.</summary>
    public ulong Fingerprint(Request request) =>
        Hash.Of(
            HideSessionIds(
                Encoding.Latin1.GetString(
                    secrets.HideValues([
                        .. Encoding.UTF8.GetBytes(CanonicalUrl.Of(request.Address)),
                        .. request.Body.Span,
                    ])
                )
            )
        );

    public byte[] RequestBody(ReadOnlyMemory<byte> body)
    {
        var text = HideSessionIds(Encoding.Latin1.GetString(secrets.Hide(body.ToArray())));
        return Encoding.Latin1.GetBytes(JsonOrPartField().Replace(FormField().Replace(text, Hidden), Hidden));
    }

    public IEnumerable<KeyValuePair<string, string>> HeaderLines(Headers headers) =>
        headers
            .Where(line => !Headers.MayBeCredential(line.Key))
            .Select(line => KeyValuePair.Create(line.Key, Hide(line.Value)));

    /// <summary>A page may repeat a secret or its session's cookie. A body that is not text is left whole.</summary>
    public ReadOnlyMemory<byte> ResponseBody(Response response)
    {
        if (response.Headers["Content-Type"] is { } type && !TextType().IsMatch(type))
            return response.Body;
        var body = secrets.HideValues(response.Body.ToArray());
        return SessionIds.Length == 0
            ? body
            : Encoding.Latin1.GetBytes(HideSessionIds(Encoding.Latin1.GetString(body)));
    }

    private static string[] SpellingsOf(string cookie)
    {
        var plain = Uri.UnescapeDataString(cookie);
        return [cookie, plain, Uri.EscapeDataString(plain)];
    }

    [GeneratedRegex($@"(?<=(?:^|[?&])(?:{SecretName})=)[^&#\s]+", RegexOptions.IgnoreCase)]
    private static partial Regex FormField();

    [GeneratedRegex(
        $$"""(?<="(?:{{SecretName}})"(?:\s{0,9}:\s{0,9}"|\r\n\r\n))(?:\\.|[^"\\\r])+""",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex JsonOrPartField();

    [GeneratedRegex("sess|sid|auth|token|login|jwt|remember", RegexOptions.IgnoreCase)]
    private static partial Regex SessionCookie();

    [GeneratedRegex("^text/|json|[/+]xml|script", RegexOptions.IgnoreCase)]
    private static partial Regex TextType();

    private string Hide(string text) => FormField().Replace(HideSessionIds(secrets.Hide(text)), Hidden);

    private string HideSessionIds(string text) =>
        SessionIds.Aggregate(text, (rest, id) => rest.Replace(id, Secrets.Placeholder("cookie")));
}
