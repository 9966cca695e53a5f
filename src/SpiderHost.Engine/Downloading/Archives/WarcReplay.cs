using Serilog;
using SpiderHost.Engine.Downloading.Network;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Downloading.Archives;

/// <summary>Answers requests from WARC files.</summary>
internal sealed class WarcReplay(Redactor redactor, CurrentSettings current, Stats stats) : IDisposable
{
    private readonly WarcIndex _index = new();

    public void Load(IReadOnlyList<string> files, ILogger log)
    {
        _index.Load(files, log);
        if (_index.Count == 0)
            throw new UsageException($"ReplayWarc finds no http(s) response in {current.Settings.ReplayWarc}.");
    }

    public async Task<Response> Answer(Request request, CancellationToken cancellation)
    {
        FetchException Fail(FailureKind kind, string message) =>
            new(new Failure(kind, message, request) { IsFinal = true });

        var capture = Find(request);
        stats.Increment(capture is null ? "warc/miss" : "warc/hit");
        if (capture is null)
            throw Fail(FailureKind.Refused, "not in the archive (ReplayWarc)");
        try
        {
            return await Task.Run(() => Read(capture, request, cancellation), cancellation);
        }
        catch (BodyTooLargeException error)
        {
            throw Fail(FailureKind.TooLarge, error.Message);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw Fail(FailureKind.Refused, $"the archive's record cannot be used: {error.Message}");
        }
    }

    public void Dispose() => _index.Dispose();

    // Our own archives hold a request without its secrets, and those of others hold it as it was sent.
    private Capture? Find(Request request) =>
        _index.Find(request.Method, request.Address, request.Body.Span, request.Session)
        ?? _index.Find(
            request.Method,
            redactor.Url(request.Address),
            redactor.RequestBody(request.Body),
            request.Session
        );

    private async Task<Response> Read(Capture capture, Request request, CancellationToken cancellation)
    {
        using var stored = new ArchivedResponse(capture.Body);
        if (stored.Record.IsAmbiguous)
            throw new InvalidDataException(
                "several requests differed only in a value that was left out because it looked like a credential"
            );
        using var revisit = capture.Head == capture.Body ? null : new ArchivedResponse(capture.Head);
        var (status, headers) = ((revisit ?? stored).Status, (revisit ?? stored).Headers);
        var (settings, codings) = (current.Settings, stored.Headers.GetAll("Content-Encoding"));

        using var body = new MemoryStream();
        if (request.SaveTo is { } path && status / 100 == 2 && codings.Count == 0)
        {
            await using var file = File.Create(path);
            stored.CopyBody(file, (long)settings.FilesMaxSize << 20, nameof(settings.FilesMaxSize));
        }
        else if (request.Method != "HEAD" && status is not (204 or 304))
        {
            stored.CopyBody(body, settings.MaxBodyBytes, nameof(settings.DownloadMaxSize));
        }

        var sent = body.GetBuffer().AsMemory(0, (int)body.Length);
        return new Response(
            request,
            status,
            headers,
            await BodyReader.Decompress(sent, codings, settings.MaxBodyBytes, cancellation)
        )
        {
            DownloadedAt = capture.Date == default ? null : capture.Date,
        };
    }
}
