using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs.Files;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Outputs.Feeds;

/// <summary>Writes the items that a job has so far to an output, from the first, without changing the job.</summary>
internal static class Export
{
    public static long Run(JobView job, OutputTarget target, OutputContext context)
    {
        var lastId = job.LastItemId;
        var count = (long)(job.Stats[StatKeys.Items] as decimal? ?? 0);
        using var writer = OutputWriters.Open(target, context);
        try
        {
            return ItemWriter.WithUserErrors(target, () =>
            {
                var source = new ItemSource(job.ReadItems, target, context.Settings).CurrentOnly();
                writer.Complete(source, lastId, isTrusted: true);
                source.WarnOfUnmatchedNames(context.Log);
                return count;
            });
        }
        catch (ClosedPipeException)
        {
            return writer.Position;
        }
    }
}
