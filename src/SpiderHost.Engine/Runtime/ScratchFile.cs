namespace SpiderHost.Engine.Runtime;

/// <summary>A path for a temporary file, in a private folder that is deleted on disposal.</summary>
internal sealed class ScratchFile : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("spiderhost-");

    public string Path => System.IO.Path.Combine(_folder.FullName, "items");

    public void Dispose() => _folder.Delete(recursive: true);
}
