using SpiderHost.Engine.Jobs;

namespace SpiderHost.Engine.Outputs;

/// <summary>One JSON object on each line.</summary>
internal sealed class JsonLinesWriter(OutputFile file) : IItemWriter
{
    public long Position => file.Position;

    public static byte[] Line(StoredItem item) => [.. item.Json, (byte)'\n'];

    public void Write(IReadOnlyList<StoredItem> items) => file.Append(items.Select(Line), items[^1].Id);

    public void Complete(bool isSound) => file.Complete(isSound);
}
