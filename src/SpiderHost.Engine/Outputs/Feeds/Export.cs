using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs.Files;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Outputs.Feeds;

/// <summary>Writes the items that a job has so far to an output, from the first, without changing the job.</summary>
internal static class Export
{
    /// <summary>An output that takes changes gets those of the context.</summary>
    public static long Run(JobView job, OutputTarget target, OutputContext context)
    {
        var changes = target.TakesChanges ? context.Changes() : null;
        var lastId = changes?.LastId ?? job.LastItemId;
        var count = changes?.LastId ?? (long)(job.Stats[StatKeys.Items] as decimal? ?? 0);
        using var writer = OutputWriters.Open(target, context.For(target));
        try
        {
            return ItemWriter.WithUserErrors(target, () =>
            {
                var source = new ItemSource(
                    changes is null ? job.ReadItems : changes.Read,
                    target,
                    context.Settings
                ).CurrentOnly();
                writer.Complete(source, lastId, isTrusted: true);
                source.WarnOfUnmatchedNames(context.Log);
                if (writer.Refused?.Problem is { } problem)
                    context.ReportRefusedItems(problem);
                return count - (writer.Refused?.Count ?? 0);
            });
        }
        catch (ClosedPipeException)
        {
            return writer.Position;
        }
    }
}
