using System.Net;
using System.Security.Authentication;
using System.Text;
using Polly;
using Polly.Timeout;
using SpiderHost.Engine.Crawling;

namespace SpiderHost.Engine.Downloading;

/// <summary>One attempt over HTTP, under one deadline. Redirects, cookies and retries are left to the middleware.</summary>
internal sealed class HttpDownloader(CrawlServices crawl) : IDisposable
{
    // System.Uri would otherwise rewrite escapes, which breaks signed URLs.
    private static readonly UriCreationOptions AsWritten = new() { DangerousDisablePathAndQueryCanonicalization = true };

    private readonly HttpMessageInvoker _client = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        AutomaticDecompression = DecompressionMethods.None,
        PooledConnectionLifetime = TimeSpan.FromMinutes(10),
        PooledConnectionIdleTimeout = TimeSpan.FromSeconds(20),
        ActivityHeadersPropagator = null,
        RequestHeaderEncodingSelector = (name, _) => name == "Cookie" ? Encoding.Latin1 : Encoding.UTF8,
        ResponseHeaderEncodingSelector = (_, _) => Encoding.Latin1,
    });

    private readonly PerSettings<ResiliencePipeline> _deadline = new(crawl, settings =>
        new ResiliencePipelineBuilder { TimeProvider = crawl.Clock }.AddTimeout(TimeSpan.FromSeconds(settings.DownloadTimeout)).Build());

    public async Task<Response> Download(Request request, CancellationToken cancellation)
    {
        var stats = crawl.Stats;
        stats.Increment("downloader/request_count");
        stats.Increment($"downloader/request_method_count/{request.Method}");
        try
        {
            var response = await _deadline.Value.ExecuteAsync(token => Send(request, token), cancellation);
            stats.Increment("downloader/response_count");
            stats.Increment($"downloader/response_status_count/{response.Status}");
            return response;
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested && Classify(error) is var (kind, message))
        {
            stats.Increment("downloader/exception_count");
            stats.Increment($"downloader/exception_type_count/{error.GetType().Name}");
            throw new FetchException(new Failure(kind, message, request) { Exception = error });
        }
    }

    public void Dispose() => _client.Dispose();

    private (FailureKind, string)? Classify(Exception error) => error switch
    {
        TimeoutRejectedException => (FailureKind.Timeout, FormattableString.Invariant($"no whole response within {crawl.Settings.DownloadTimeout} s (DownloadTimeout)")),
        BodyTooLargeException => (FailureKind.TooLarge, error.Message),
        HttpRequestException { HttpRequestError: HttpRequestError.ConfigurationLimitExceeded } => (FailureKind.TooLarge, error.Message),
        HttpRequestException { HttpRequestError: HttpRequestError.NameResolutionError } => (FailureKind.Dns, error.Message),
        HttpRequestException { InnerException: AuthenticationException cause } => (FailureKind.Tls, cause.Message),
        HttpRequestException or IOException or InvalidDataException => (FailureKind.Connection, error.GetBaseException().Message),
        FormatException or ArgumentException => (FailureKind.Refused, $"the request cannot be sent: {error.Message}"),
        _ => null,
    };

    private async ValueTask<Response> Send(Request request, CancellationToken cancellation)
    {
        using var message = ToMessage(request);
        using var reply = await _client.SendAsync(message, cancellation);
        var headers = new Headers(reply.Headers.NonValidated.Concat(reply.Content.Headers.NonValidated)
            .SelectMany(header => header.Value.Select(value => KeyValuePair.Create(header.Key, value))));

        var limit = crawl.Settings.DownloadMaxSize is > 0 and var size ? size : 1 << 30;
        var length = request.Method == "HEAD" ? 0 : reply.Content.Headers.ContentLength;
        var sent = await BodyReader.Read(await reply.Content.ReadAsStreamAsync(cancellation), length, limit, cancellation);
        crawl.Stats.Increment("downloader/response_bytes", sent.Length);
        var body = await BodyReader.Decompress(sent, headers.GetAll("Content-Encoding"), limit, cancellation);
        return new Response(request, (int)reply.StatusCode, headers, body) { Url = request.Address.WithoutFragment };
    }

    private HttpRequestMessage ToMessage(Request request)
    {
        var url = request.Address;
        var message = new HttpRequestMessage(HttpMethod.Parse(request.Method), new Uri(url.Origin + url.PathAndQuery, AsWritten));
        if (!request.Body.IsEmpty || request.Method is "POST" or "PUT" or "PATCH")
            message.Content = new ReadOnlyMemoryContent(request.Body);

        var settings = crawl.Settings;
        var named = new HashSet<string>(StringComparer.OrdinalIgnoreCase) { "Content-Length" };
        KeyValuePair<string, string>[] usual = [new("User-Agent", settings.UserAgent), new("Accept-Encoding", BodyReader.Codings)];
        foreach (var (name, value) in request.Headers.Concat(settings.DefaultRequestHeaders).Concat(usual))
        {
            var line = value.ReplaceLineEndings(" ");
            if (named.Add(name) && !message.Headers.TryAddWithoutValidation(name, line))
                message.Content?.Headers.TryAddWithoutValidation(name, line);
        }
        return message;
    }
}
