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

    public WebUrl Url(WebUrl url) =>
        WebUrl.Parse(FormField().Replace(secrets.Hide(url.WithoutFragment), Hidden)) ?? WebUrl.Parse(url.Origin)!;

    public byte[] RequestBody(ReadOnlyMemory<byte> body)
    {
        var text = Encoding.Latin1.GetString(secrets.Hide(body.ToArray()));
        return Encoding.Latin1.GetBytes(JsonOrPartField().Replace(FormField().Replace(text, Hidden), Hidden));
    }

    public IEnumerable<KeyValuePair<string, string>> HeaderLines(Headers headers) =>
        headers
            .Where(line => !Headers.MayBeCredential(line.Key))
            .Select(line => KeyValuePair.Create(line.Key, FormField().Replace(secrets.Hide(line.Value), Hidden)));

    /// <summary>A page may repeat a secret or its session's cookie. A body that is not text is left whole.</summary>
    public ReadOnlyMemory<byte> ResponseBody(Response response)
    {
        if (response.Headers["Content-Type"] is { } type && !TextType().IsMatch(type))
            return response.Body;
        var body = secrets.Hide(response.Body.ToArray());
        foreach (var id in SessionIds(response).Where(id => body.AsSpan().IndexOf(Encoding.Latin1.GetBytes(id)) >= 0))
            body = Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(body).Replace(id, Secrets.Placeholder("cookie")));
        return body;
    }

    private static IEnumerable<string> SessionIds(Response response) =>
        response
            .Headers.GetAll("Set-Cookie")
            .Select(line => line.Split(';')[0])
            .Concat(response.Request.Headers["Cookie"]?.Split(';') ?? [])
            .Select(pair => pair.Split('=', 2, StringSplitOptions.TrimEntries))
            .Where(pair => pair is [var name, { Length: >= MinSessionIdLength }] && SessionCookie().IsMatch(name))
            .Select(pair => pair[1]);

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
}
