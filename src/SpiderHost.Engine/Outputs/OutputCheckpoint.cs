using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs;

/// <summary>How far an output has come, for one that cannot be looked at again.</summary>
internal sealed class OutputCheckpoint(IRecordStore records, string output)
{
    /// <summary>The id of the last item that it has had.</summary>
    public long Position
    {
        get => (long)(records.Read($"output {output}")?["item"] as decimal? ?? 0);
        set => records.Write($"output {output}", new Item { ["item"] = (decimal)value });
    }
}
