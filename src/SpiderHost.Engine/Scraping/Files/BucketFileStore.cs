using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Scraping.Files;

internal sealed class BucketFileStore(ObjectUrl folder, IBucket bucket) : IFileStore, IDisposable
{
    private const string ChecksumName = "sha256";

    private readonly ScratchFile _drafts = new();

    public Task CheckWritable() => bucket.CheckWritable(KeyOf(PathOf("file")));

    public string PathOf(string name) => $"{$"{folder}".TrimEnd('/')}/{name.Replace('\\', '/')}";

    public async Task<StoredFile?> Find(string path) =>
        await bucket.Find(KeyOf(path)) is { } found ? new(path, found.Length, found.Modified) : null;

    public async Task<string> ChecksumOf(string path)
    {
        if ((await bucket.Find(KeyOf(path)))?.Metadata.GetValueOrDefault(ChecksumName) is { } known)
            return known;
        using var copy = new ScratchFile();
        await bucket.Download(KeyOf(path), copy.Path);
        return await FolderFileStore.ChecksumOfFile(copy.Path);
    }

    public string DraftFor(string path) => $"{_drafts.Path}-{Hash.Key(path)}";

    public async Task Put(string draft, string path, string? mediaType)
    {
        var metadata = new Dictionary<string, string> { [ChecksumName] = await FolderFileStore.ChecksumOfFile(draft) };
        var isValidType = System.Net.Http.Headers.MediaTypeHeaderValue.TryParse(mediaType, out _);
        await bucket.Upload(new(KeyOf(path), draft, metadata) { ContentType = isValidType ? mediaType : null });
    }

    // Only writing an object again would change its time, so the site is asked each time once it has expired.
    public void Confirm(string path) { }

    public void Dispose()
    {
        bucket.Dispose();
        _drafts.Dispose();
    }

    private string KeyOf(string path) => path[$"{folder with { Key = "" }}".Length..];
}
