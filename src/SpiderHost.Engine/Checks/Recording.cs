using System.Text;
using System.Text.RegularExpressions;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Checks;

/// <summary>
/// A few pages with no cookies or secrets in them, which stand in for the network when a spider is checked.
/// </summary>
internal sealed partial class Recording(IReadOnlyList<RecordedPage> pages) : IDownloadMiddleware
{
    private readonly HashSet<RecordedPage> _asked = [];

    public IReadOnlyList<RecordedPage> Pages => pages;

    public IEnumerable<RecordedPage> NeverAskedFor => pages.Except(_asked);

    public static Recording Of(IReadOnlyList<Response> responses, Secrets secrets)
    {
        var cookies = responses.SelectMany(response =>
            response
                .Headers.GetAll("Set-Cookie")
                .Select(line => line.Split(';')[0])
                .Concat(response.Request.Headers["Cookie"]?.Split("; ") ?? [])
        );
        foreach (var value in cookies.Select(pair => pair.Split('=', 2)[^1].Trim()).Where(LooksLikeToken))
            secrets.Protect("cookie", value);

        var pages = responses.Where(response => !response.Request.DownloadState.IsInternal);
        return new([.. pages.Select(response => WithoutSecrets(response, secrets))]);
    }

    public bool Has(Request request) => Find(request) is not null;

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var page = Find(request)
            ?? throw new FetchException(new Failure(FailureKind.Refused, "not in the recording", request));
        lock (_asked)
            _asked.Add(page);
        return Task.FromResult(
            new Response(request, page.Status, page.Headers, page.Body) { DownloadedAt = page.DownloadedAt }
        );
    }

    private static RecordedPage WithoutSecrets(Response response, Secrets secrets)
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
            secrets.Hide(response.Body.ToArray()),
            response.DownloadedAt
        );
    }

    // A page may repeat its session's cookie. A value that could be an ordinary word is left, or the page would be
    // spoilt.
    private static bool LooksLikeToken(string value) =>
        value.Length >= 16 || (value.Length >= 8 && !value.All(char.IsLetter));

    private static string? HashOf(ReadOnlySpan<byte> body) =>
        body.IsEmpty ? null : Hash.Key(Encoding.Latin1.GetString(body));

    // Headers that no longer fit the decompressed body, or that differ on every visit.
    [GeneratedRegex(
        "^(content-(encoding|length)|transfer-encoding|connection|keep-alive|date|etag|expires)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Unwanted();

    private RecordedPage? Find(Request request)
    {
        if (request.ParsedUrl is not { } url)
            return null;
        return pages.FirstOrDefault(page =>
            page.Method == request.Method
            && page.RequestBody == HashOf(request.Body.Span)
            && WebUrl.Parse(page.Url) is { } recorded
            && CanonicalUrl.Of(recorded) == CanonicalUrl.Of(url)
        );
    }
}

/// <summary>One exchange. Of the request's body only a hash is kept.</summary>
internal sealed record RecordedPage(
    string Method,
    string Url,
    string? RequestBody,
    int Status,
    Headers Headers,
    byte[] Body,
    DateTimeOffset? DownloadedAt
);
