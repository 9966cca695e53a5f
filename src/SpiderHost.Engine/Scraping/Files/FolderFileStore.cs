using System.Security.Cryptography;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Scraping.Files;

internal sealed class FolderFileStore(string folder, TimeProvider clock) : IFileStore
{
    public static async Task<string> ChecksumOfFile(string path)
    {
        await using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(await SHA256.HashDataAsync(file));
    }

    public string PathOf(string name) => Path.Combine(folder, name);

    public Task<StoredFile?> Find(string path) =>
        Task.FromResult(
            new FileInfo(path) is { Exists: true } file
                ? new StoredFile(path, file.Length, file.LastWriteTimeUtc)
                : null
        );

    public Task<string> ChecksumOf(string path) => ChecksumOfFile(path);

    public string DraftFor(string path) => Path.Combine(CreateFolderOf(path), $".{Hash.Key(path)}.part");

    public Task Put(string draft, string path, string? mediaType)
    {
        CreateFolderOf(path);
        Confirm(draft);
        File.Move(draft, path, overwrite: true);
        return Task.CompletedTask;
    }

    public void Confirm(string path) => File.SetLastWriteTimeUtc(path, clock.GetUtcNow().UtcDateTime);

    private static string CreateFolderOf(string path) =>
        Directory.CreateDirectory(Path.GetDirectoryName(path)!).FullName;
}
