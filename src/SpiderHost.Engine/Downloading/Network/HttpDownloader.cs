using System.Net;
using System.Net.Http.Headers;
using System.Security.Authentication;
using Polly;
using Polly.Timeout;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>One attempt over HTTP, under one deadline. All else is left to the middleware.</summary>
internal sealed class HttpDownloader(
    HttpClients clients,
    SignalDispatcher signals,
    CurrentSettings current,
    CrawlStop stop,
    Stats stats,
    TimeProvider clock
)
{
    // System.Uri would otherwise rewrite escapes, which breaks signed URLs.
    private static readonly UriCreationOptions AsWritten = new()
    {
        DangerousDisablePathAndQueryCanonicalization = true,
    };

    private readonly SettingsCache<ResiliencePipeline> _pageDeadline = new(current, settings =>
        Deadline(settings.DownloadTimeout, clock)
    );
    private readonly SettingsCache<ResiliencePipeline> _fileDeadline = new(current, settings =>
        Deadline(settings.FilesTimeout, clock)
    );

    public static FetchException CountFailure(Stats stats, Failure failure)
    {
        stats.Increment("downloader/exception_count");
        stats.Increment($"downloader/exception_type_count/{failure.Exception?.GetType().Name}");
        return new FetchException(failure);
    }

    public async Task<Response> Download(Request request, CancellationToken cancellation)
    {
        if (current.Settings.UrlLengthLimit is > 0 and var maxLength && request.Url.Length > maxLength)
            throw new FetchException(
                new Failure(
                    FailureKind.TooLarge,
                    $"the URL is longer than {maxLength} characters (UrlLengthLimit)",
                    request
                )
            );
        stats.Increment("downloader/request_count");
        stats.Increment($"downloader/request_method_count/{request.Method}");
        stats.Increment("downloader/request_bytes", SizeOf(request));
        signals.Send(SignalKind.RequestSent, request);
        var context = ResilienceContextPool.Shared.Get(cancellation);
        try
        {
            var deadline = (request.SaveTo is null ? _pageDeadline : _fileDeadline).Value;
            var outcome = await deadline.ExecuteOutcomeAsync(Attempt, context, request);
            outcome.ThrowIfException();
            var response = outcome.Result!;
            stats.Increment("downloader/response_count");
            stats.Increment($"downloader/response_status_count/{response.Status}");
            signals.Send(SignalKind.ResponseDownloaded, request, response);
            return response;
        }
        catch (UsageException error)
        {
            throw stop.Abort(error);
        }
        catch (Exception error)
            when (!cancellation.IsCancellationRequested && Classify(error, request) is var (kind, message))
        {
            var via = request.Proxy is null ? "" : $" (through the proxy {Proxy.WithoutCredential(request.Proxy)})";
            throw CountFailure(stats, new Failure(kind, message + via, request) { Exception = error });
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }

    private static int SizeOf(Request request)
    {
        var size = request.Url.Length + request.Body.Length;
        foreach (var (name, value) in request.Headers.Lines)
            size += name.Length + value.Length + 4;
        return size;
    }

    private static ResiliencePipeline Deadline(double seconds, TimeProvider clock) =>
        new ResiliencePipelineBuilder { TimeProvider = clock }
            .AddTimeout(TimeSpan.FromSeconds(seconds))
            .Build();

    private (FailureKind, string)? Classify(Exception error, Request request) =>
        error switch
        {
            TimeoutRejectedException when request.SaveTo is not null => (
                FailureKind.Timeout,
                "timeout: the file did not arrive in time (FilesTimeout)"
            ),
            TimeoutRejectedException => (
                FailureKind.Timeout,
                FormattableString.Invariant(
                    $"timeout: no whole response within {current.Settings.DownloadTimeout} s (DownloadTimeout)"
                )
            ),
            BodyTooLargeException => (FailureKind.TooLarge, error.Message),
            HttpRequestException { HttpRequestError: HttpRequestError.ConfigurationLimitExceeded } => (
                FailureKind.TooLarge,
                $"the headers are larger than {HttpClients.MaxHeaderKilobytes} KB"
            ),
            HttpRequestException { HttpRequestError: HttpRequestError.NameResolutionError } => (
                FailureKind.Dns,
                error.Message
            ),
            HttpRequestException { InnerException: AuthenticationException cause } => (
                FailureKind.Tls,
                cause is UntrustedCertificateException
                    ? $"{cause.Message} (see CaCertificateFile and VerifyCertificates)"
                    : $"{cause.GetBaseException().Message} (is it a plain http:// site?)"
            ),
            HttpRequestException or IOException or InvalidDataException => (
                FailureKind.Connection,
                error.GetBaseException().Message
            ),
            FormatException or ArgumentException => (
                FailureKind.Refused,
                $"the request cannot be sent: {error.Message}"
            ),
            _ => null,
        };

    private async ValueTask<Outcome<Response>> Attempt(ResilienceContext context, Request request)
    {
        try
        {
            for (var resends = 0; ; resends++)
            {
                var message = ToMessage(request);
                try
                {
                    using var reply = await clients.For(request.Proxy).SendAsync(message, context.CancellationToken);
                    return Outcome.FromResult(await Read(reply, request, context.CancellationToken));
                }
                catch (HttpRequestException error)
                    when (resends < UnprocessedRequests.MaxResends && UnprocessedRequests.Includes(message, error))
                {
                    stats.Increment("downloader/unprocessed_count");
                }
            }
        }
        catch (Exception error)
        {
            return Outcome.FromException<Response>(error);
        }
    }

    private async ValueTask<Response> Read(HttpResponseMessage reply, Request request, CancellationToken cancellation)
    {
        var headers = HeadersOf(reply);

        // An HTML page that comes instead of the file may be a login form, so it is kept in memory for IsLoggedOut.
        if (
            request.SaveTo is { } path
            && reply.IsSuccessStatusCode
            && headers["Content-Type"]?.Contains("html") != true
            && headers["Content-Encoding"] is null or "identity"
        )
        {
            var saved = await BodyReader.Save(
                await reply.Content.ReadAsStreamAsync(cancellation),
                path,
                current.Settings.FilesMaxSize,
                cancellation
            );
            stats.Increment("downloader/response_bytes", saved);
            return new Response(request, (int)reply.StatusCode, headers, default);
        }

        var limit = current.Settings.MaxBodyBytes;
        var length =
            request.Method == "HEAD" || reply.StatusCode == HttpStatusCode.NotModified
                ? 0
                : reply.Content.Headers.ContentLength;
        var sent = await BodyReader.Read(
            await reply.Content.ReadAsStreamAsync(cancellation),
            length,
            limit,
            cancellation
        );
        stats.Increment("downloader/response_bytes", sent.Length);
        var body = headers.GetAll("Content-Encoding") is { Count: > 0 } codings
            ? await BodyReader.Decompress(sent, codings, limit, cancellation)
            : sent;
        return new Response(request, (int)reply.StatusCode, headers, body) { DownloadedAt = clock.GetUtcNow() };
    }

    private static Headers HeadersOf(HttpResponseMessage reply)
    {
        var lines = new List<KeyValuePair<string, string>>(
            reply.Headers.NonValidated.Count + reply.Content.Headers.NonValidated.Count
        );
        foreach (var part in (ReadOnlySpan<HttpHeaders>)[reply.Headers, reply.Content.Headers])
        {
            foreach (var (name, values) in part.NonValidated)
            {
                foreach (var value in values)
                    lines.Add(new(name, value));
            }
        }

        return new Headers(lines);
    }

    private HttpRequestMessage ToMessage(Request request)
    {
        var url = request.Address;
        var message = new HttpRequestMessage(
            HttpMethod.Parse(request.Method),
            new Uri(url.Origin + url.PathAndQuery, AsWritten)
        )
        {
            Version =
                url.Scheme == "https" && current.Settings.Http2Enabled ? HttpVersion.Version20 : HttpVersion.Version11,
            Content =
                request.Body.IsEmpty && request.Method is not ("POST" or "PUT" or "PATCH")
                    ? null
                    : new RequestContent(request.Body),
        };
        message.Options.Set(HttpClients.CheckedAddresses, request.Addresses);
        foreach (var (name, value) in request.Headers.Without("Content-Length").Lines)
        {
            if (!message.Headers.TryAddWithoutValidation(name, value))
                message.Content?.Headers.TryAddWithoutValidation(name, value);
        }

        // Left alone, .NET waits for the proxy's 407 and sends each request twice. Over https the header would go
        // through the tunnel to the site, so there it is not set.
        if (
            url.Scheme == "http"
            && request.Proxy is not null
            && Proxy.Parse(request.Proxy) is { Address.Scheme: "http" or "https", Credential: { } user }
        )
            message.Headers.ProxyAuthorization = new("Basic", Credential.BasicValue(user.UserName, user.Password));
        return message;
    }
}
