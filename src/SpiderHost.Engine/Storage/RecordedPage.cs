using System.Text;
using System.Text.RegularExpressions;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Storage;

/// <summary>One exchange. Of the request's body only a hash is kept.</summary>
internal sealed partial record RecordedPage(
    string Method,
    string Url,
    string? RequestBody,
    int Status,
    Headers Headers,
    byte[] Body,
    DateTimeOffset? DownloadedAt
)
{
    /// <summary>Makes secrets of the cookies' values, so that they are taken out of the pages too.</summary>
    public static void ProtectCookies(IEnumerable<string> values, Secrets secrets)
    {
        foreach (var value in values.Where(LooksLikeToken))
            secrets.Protect("cookie", value);
    }

    /// <summary>The page as the answer to a request.</summary>
    public Response ToResponse(Request request) =>
        new(request, Status, Headers, Body) { Url = Url, DownloadedAt = DownloadedAt };

    public static RecordedPage WithoutSecrets(Response response, Secrets secrets)
    {
        var headers = response
            .Headers.Where(line => !Headers.MayBeCredential(line.Key) && !Unwanted().IsMatch(line.Key))
            .Select(line => KeyValuePair.Create(line.Key, secrets.Hide(line.Value)));
        return new RecordedPage(
            response.Request.Method,
            secrets.Hide(response.Url),
            HashOf(secrets.Hide(response.Request.Body.ToArray())),
            response.Status,
            new Headers(headers),
            secrets.HideInPage(response.Body.ToArray()),
            response.DownloadedAt
        );
    }

    // A page may repeat its session's cookie. A value that could be an ordinary word is left, or the page would be
    // spoilt.
    private static bool LooksLikeToken(string value) =>
        value.Length >= 16 || (value.Length >= 8 && !value.All(char.IsLetter));

    public static string? HashOf(ReadOnlySpan<byte> body) =>
        body.IsEmpty ? null : Hash.Key(Encoding.Latin1.GetString(body));

    // Headers that no longer fit the decompressed body, or that differ on every visit.
    [GeneratedRegex(
        "^(content-(encoding|length)|transfer-encoding|connection|keep-alive|date|etag|expires)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Unwanted();
}
