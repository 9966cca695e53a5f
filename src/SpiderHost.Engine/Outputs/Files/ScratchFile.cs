using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>A temporary file that an ordinary writer fills, for content that then goes somewhere else.</summary>
internal sealed class ScratchFile : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("spiderhost-");

    public string Path => System.IO.Path.Combine(_folder.FullName, "items");

    /// <summary>Adds a range of items in a target's format.</summary>
    public void Fill(OutputTarget like, OutputContext context, ItemSource source, long afterId, long lastId)
    {
        var plain = new OutputTarget(Path, like.Format, Replaces: false);
        using var writer = ItemWriter.Open(plain, context with { Records = new InMemoryRecordStore() });
        writer.Complete(source.From(afterId), lastId, isSound: true);
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
