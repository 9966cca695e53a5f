using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scraping.Files;

/// <summary>Finds a URL's file in the file store, or downloads it there under a name that no other file has.</summary>
internal sealed class FileSaver(
    SpiderDownloader downloader,
    JobStore job,
    FileStores stores,
    FileSources sources,
    CrawlStop stop,
    Stats stats,
    TimeProvider clock
)
{
    private readonly Dictionary<string, Task<ServedFile>> _inFlight = [];

    /// <param name="request">The request for the file.</param>
    /// <param name="nameFor">Gives the file's path within the store, for the name that {file} stands for.</param>
    /// <param name="code">The spider's generation.</param>
    public async Task<(ServedFile File, long Length, string Checksum)> Save(
        Request request,
        Func<string, string> nameFor,
        Generation code
    )
    {
        var wanted = new WantedFile(request, nameFor, code, stores.For(code.Settings.FilesStore));
        var path = wanted.Store.PathOf(Claim(wanted.AskedName, wanted.UrlHash));
        var file = await Once(path, () => FindOrDownload(wanted, path));
        return (file, (await Stored(wanted, file)).Length, await wanted.Store.ChecksumOf(file.Path));
    }

    private static async Task<StoredFile> Stored(WantedFile wanted, ServedFile file) =>
        await wanted.Store.Find(file.Path) ?? throw new FileNotFoundException($"{file.Path} was removed meanwhile.");

    private static string WithHash(string name, string hash) =>
        name.Insert(name.Length - SafeFileName.ExtensionOf(name).Length, $"-{hash[..8]}");

    /// <summary>
    /// Within a job a name belongs to the first URL that asks for it, and another URL's file gets a hash in its name.
    /// </summary>
    private string Claim(string name, string hash)
    {
        var key = $"file {name.ToLowerInvariant()}";
        if (name.Contains(hash))
            return name;
        lock (_inFlight)
        {
            if (job.Read(key) is { } owner)
                return hash.Equals(owner["url"]) ? name : WithHash(name, hash);
            job.Write(key, new Item { ["url"] = hash });
            return name;
        }
    }

    private async Task<ServedFile> Once(string path, Func<Task<ServedFile>> start)
    {
        Task<ServedFile> work;
        lock (_inFlight)
        {
            if (!_inFlight.ContainsKey(path))
                _inFlight[path] = start();
            work = _inFlight[path];
        }

        try
        {
            return await work;
        }
        finally
        {
            lock (_inFlight)
                _inFlight.Remove(path);
        }
    }

    private async Task<ServedFile> FindOrDownload(WantedFile wanted, string path)
    {
        var askedPath = wanted.Store.PathOf(wanted.AskedName);
        ServedFile file;
        if (
            sources.FindServed(askedPath, wanted.UrlHash) is var (known, length)
            && await wanted.Store.Find(known.Path) is { } stored
            && stored.Length == length
        )
        {
            file = await Refresh(wanted, known, stored);
            if (file == known)
                return file;
        }
        else
        {
            file = await FindByName(wanted, path);
        }

        stored = await Stored(wanted, file);
        if (!file.Path.Contains(wanted.ShortHash))
            sources.Set(stored, wanted.UrlHash);
        sources.SetServed(askedPath, wanted.UrlHash, file, stored.Length);
        return file;
    }

    private async Task<ServedFile> FindByName(WantedFile wanted, string path)
    {
        var own = await wanted.Store.Find(path);
        if (own is not null && !IsOwn(wanted, own))
            own = await wanted.Store.Find(WithHash(path, wanted.UrlHash));
        if (own is not null)
            return await Refresh(wanted, new(own.Path), own);
        return (await Download(wanted, wanted.Request, path, (file, draft) => ChoosePath(wanted, file, draft)))!;
    }

    private bool IsOwn(WantedFile wanted, StoredFile file) =>
        file.Path.Contains(wanted.ShortHash) || sources.Of(file) == wanted.UrlHash;

    /// <summary>
    /// The server may give a better name than the URL did. No name replaces a file that came from elsewhere.
    /// </summary>
    private async Task<string> ChoosePath(WantedFile wanted, ServedFile file, string draft)
    {
        var better = wanted.NameFor(file.BestName(wanted.Request.Address));
        var path = better == wanted.AskedName ? file.Path : wanted.Store.PathOf(Claim(better, wanted.UrlHash));
        if (await wanted.Store.Find(path) is not { } there || IsOwn(wanted, there))
            return path;

        // Where it is not known which URL a file came from, it may prove to be this one.
        var isSame =
            sources.Of(there) is null
            && await wanted.Store.ChecksumOf(path) == await FolderFileStore.ChecksumOfFile(draft);
        return isSame ? path : WithHash(path, wanted.UrlHash);
    }

    private async Task<ServedFile> Refresh(WantedFile wanted, ServedFile file, StoredFile stored)
    {
        if ((clock.GetUtcNow() - stored.CheckedAt).TotalDays >= wanted.Code.Settings.FilesExpires)
        {
            var request = wanted.Request.WithHeader(
                "If-Modified-Since",
                file.LastModified ?? $"{stored.CheckedAt:R}"
            ) with
            {
                AllowedStatuses = [304],
            };
            request = file.ETag is null ? request : request.WithHeader("If-None-Match", file.ETag);
            if (await Download(wanted, request, file.Path, (_, _) => Task.FromResult(file.Path)) is { } changed)
                return changed;
            wanted.Store.Confirm(file.Path);
        }
        stats.Increment("file_status_count/uptodate");
        return file;
    }

    /// <summary>Null if the request asked whether the file has changed, and it has not.</summary>
    private async Task<ServedFile?> Download(
        WantedFile wanted,
        Request request,
        string path,
        Func<ServedFile, string, Task<string>> choosePath
    )
    {
        var draft = wanted.Store.DraftFor(path);
        try
        {
            var response = await downloader.Fetch(
                request with
                {
                    SaveTo = draft,
                    DontCache = true,
                },
                wanted.Code,
                stop.Callbacks
            );
            if (response.Status == 304 && request.AllowedStatuses.Contains(304))
                return null;
            if (response.Status / 100 != 2)
                throw new FetchException(
                    new Failure(FailureKind.Status, $"HTTP {response.Status}", request) { Response = response }
                );
            if (!response.Body.IsEmpty || !File.Exists(draft))
                await File.WriteAllBytesAsync(draft, response.Body);

            var file = ServedFile.Of(path, response);
            file = file with { Path = await choosePath(file, draft) };
            await wanted.Store.Put(draft, file.Path, file.Type);
            stats.Increment("file_status_count/downloaded");
            return file;
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private sealed record WantedFile(Request Request, Func<string, string> NameFor, Generation Code, IFileStore Store)
    {
        public string UrlHash { get; } = Hash.Key(CanonicalUrl.Of(Request.Address));

        public string ShortHash => UrlHash[..8];

        /// <summary>The name by the URL alone, before the server has had its say.</summary>
        public string AskedName { get; } = NameFor(DownloadName.LastPartOf(Request.Address));
    }
}
