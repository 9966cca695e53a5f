using Serilog;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Text;

namespace SpiderHost.Engine.Downloading.Archives;

/// <summary>
/// Saves each hop of a request to a WARC file, or answers it from one. It comes before the cache and the retries, so it
/// sees the response that the crawl used, and before the step that signs a URL.
/// </summary>
internal sealed class ArchiveMiddleware(
    Secrets secrets,
    CookieJars cookies,
    CurrentSettings current,
    CrawlStop stop,
    Stats stats,
    TimeProvider clock
) : IDownloadMiddleware, IDisposable
{
    private WarcReplay? _replay;
    private WarcWriter? _writer;

    private ExchangeRecords Records => field ??= new(secrets, clock);

    public void ReplayFrom(string pattern, ILogger log)
    {
        var path = Path.GetFullPath(pattern);
        List<string> files = Directory.Exists(path)
            ? [.. FileGlob.FilesUnder(path).Where(HasWarcExtension)]
            : [.. FileGlob.Find(path).Files];
        if (files.Count == 0)
            throw new UsageException($"ReplayWarc finds no file at {pattern}.");
        _replay = new WarcReplay(new Redactor(secrets), current, stats);
        _replay.Load(files, log);
    }

    public void SaveTo(string path, IRecordStore job)
    {
        try
        {
            if (path.Contains("://") || Directory.Exists(path))
                throw new IOException("Give the name of a file on this machine, such as site.warc.gz.");
            _writer = new WarcWriter(Path.GetFullPath(path), job, Records.Info());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw CannotWrite(path, error);
        }
    }

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var download = _replay is null ? next(request) : _replay.Answer(request, cancellation);

        // Logins and OAuth tokens are left out. A replay asks for neither.
        var isKept =
            _writer is not null && (!request.DownloadState.IsInternal || request.Address.Path == "/robots.txt");
        return isKept ? Save(request, download) : download;
    }

    public void Dispose()
    {
        _replay?.Dispose();
        _writer?.Dispose();
    }

    private static bool HasWarcExtension(string file) =>
        file.EndsWith(".warc", StringComparison.OrdinalIgnoreCase)
        || file.EndsWith(".warc.gz", StringComparison.OrdinalIgnoreCase);

    private static UsageException CannotWrite(string path, Exception error) =>
        new($"SaveWarc cannot write to {path}: {error.Message}");

    private async Task<Response> Save(Request request, Task<Response> download)
    {
        var response = await download;

        // The response does not say which cookies were sent if it came from the cache or its URL was signed.
        var storedCookies = cookies[request.Session].For(request.Address).Select(cookie => cookie.Pair);
        try
        {
            await Task.Run(() => _writer!.Write(Records.Of(request, response, storedCookies)));
        }
        catch (IOException error)
        {
            throw stop.Abort(CannotWrite(ShownPath.Of(_writer!.Path), error));
        }
        stats.Increment("warc/saved");
        return response;
    }
}
