using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs.Files;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs.Feeds;

/// <summary>Writes the items that a job has so far to an output, from the first, without changing the job.</summary>
internal static class Export
{
    public static long Run(JobView job, OutputTarget target, OutputContext context)
    {
        var count = job.ItemCount;
        using var writer = OutputWriters.Open(target, context);
        try
        {
            return ItemWriter.WithUserErrors(target, () =>
            {
                var source = new ItemSource(job.ReadItems, target, context.Settings);
                writer.Complete(source, count, isTrusted: true);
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
