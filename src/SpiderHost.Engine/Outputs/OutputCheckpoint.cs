using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs;

/// <summary>The position of an output that cannot be read back, such as a pipe or a queue.</summary>
internal sealed class OutputCheckpoint(IRecordStore records, string output)
{
    /// <summary>The id of the last item that it has had.</summary>
    public long Position
    {
        get => (long)(records.Read($"output {output}")?["item"] as decimal? ?? 0);
        set => records.Write($"output {output}", new Item { ["item"] = (decimal)value });
    }
}
