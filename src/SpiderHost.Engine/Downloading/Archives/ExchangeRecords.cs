using System.Collections.Concurrent;
using System.Net;
using System.Text;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Archives;

/// <summary>
/// Makes the records of one exchange. A body is kept decompressed and in one piece, with headers to match, so HTTP/2
/// and the cache give the same records as HTTP/1.1.
/// </summary>
internal sealed class ExchangeRecords(Secrets secrets, TimeProvider clock)
{
    private static readonly string[] FramingHeaders =
    [
        "Content-Length",
        "Content-Encoding",
        "Transfer-Encoding",
        "Host",
    ];

    // For each request that had a value hidden: the fingerprint of the first that was stored in that form.
    private readonly ConcurrentDictionary<ulong, ulong> _firstStoredAs = [];

    public WarcRecord Info() =>
        new(
            "warcinfo",
            clock.GetUtcNow(),
            "application/warc-fields",
            Encoding.UTF8.GetBytes($"software: {new Settings().UserAgent}\r\nformat: WARC File Format 1.1\r\n")
        );

    /// <summary>
    /// The request comes first, so that a cut between the two leaves no response that seems to be a GET's.
    /// </summary>
    public WarcRecord[] Of(Request request, Response response, IEnumerable<string> storedCookies)
    {
        var redactor = new Redactor(secrets).For(response, storedCookies);
        var (url, date) = (redactor.Url(request.Address), response.DownloadedAt ?? clock.GetUtcNow());
        var sent = redactor.RequestBody(request.Body);
        var head = Head(
            $"{request.Method} {url.PathAndQuery} HTTP/1.1\r\nHost: {url.Authority}",
            redactor.HeaderLines(response.Request.Headers),
            sent.Length > 0 ? sent.Length : null
        );
        var asked = new WarcRecord("request", date, "application/http;msgtype=request", Encoding.UTF8.GetBytes(head))
        {
            Fields = [("WARC-Target-URI", $"{url}")],
            Payload = sent,
        };

        var file =
            response.Body.IsEmpty && response.Status / 100 == 2 && File.Exists(request.SaveTo) ? request.SaveTo : null;
        var body = redactor.ResponseBody(response);
        using var reason = new HttpResponseMessage((HttpStatusCode)response.Status);
        long? length =
            request.Method == "HEAD" ? null
            : file is null ? body.Length
            : new FileInfo(file).Length;
        head = Head(
            $"HTTP/1.1 {response.Status} {reason.ReasonPhrase}",
            redactor.HeaderLines(response.Headers),
            length
        );
        var answered = new WarcRecord(
            "response",
            date,
            "application/http;msgtype=response",
            Encoding.Latin1.GetBytes(head)
        )
        {
            Fields =
            [
                .. asked.Fields,
                ("WARC-Concurrent-To", asked.Id),
                (WarcHeader.SessionField, Uri.EscapeDataString(request.Session)),
                (WarcHeader.AmbiguousField, LooksLikeAnother(request, url, sent, redactor) ? "true" : ""),
            ],
            Payload = body,
            PayloadFile = file,
        };
        return [asked, answered];
    }

    private static string Head(string start, IEnumerable<KeyValuePair<string, string>> headers, long? length)
    {
        var lines = headers
            .Where(line => !FramingHeaders.Contains(line.Key, StringComparer.OrdinalIgnoreCase))
            .Select(line => $"{line.Key}: {line.Value}\r\n");
        return $"{start}\r\n{string.Concat(lines)}{(length is null ? "" : $"Content-Length: {length}\r\n")}\r\n";
    }

    /// <summary>True if hiding a value has made this request the same as a different one of this run.</summary>
    private bool LooksLikeAnother(Request request, WebUrl url, byte[] body, Redactor redactor)
    {
        if (url.WithoutFragment == request.Address.WithoutFragment && request.Body.Span.SequenceEqual(body))
            return false;
        var stored = Hash.Of(
            $"{request.Method} {CanonicalUrl.Of(url)} {request.Session} {Encoding.Latin1.GetString(body)}"
        );
        var fingerprint = redactor.Fingerprint(request);
        return _firstStoredAs.GetOrAdd(stored, fingerprint) != fingerprint;
    }
}
