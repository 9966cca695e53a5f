using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Outputs;
using SpiderHost.Engine.Outputs.Feeds;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Cli.Running;

/// <summary>Writes a stored job's items, or its changes, to an output.</summary>
internal sealed class Exporter(JobView job, Settings settings, Project project, Terminal terminal)
{
    /// <summary>Some output has refused items, and the user has been told where they are.</summary>
    public bool HasRefusedItems { get; private set; }

    public long Write(OutputTarget target, ChangeLog? changes)
    {
        var spider = job.Record.Spider;
        target = target.IsInBucket ? WithOverride(target) : target;
        var custom = target.IsBuiltIn
            ? null
            : ExtensionSet.FindOutput(project.Spiders.Load(project.Spiders.Find(spider)), target);

        // An id of its own, because a database that has the job's items already is to get them again.
        var context = new OutputContext($"export-{Guid.NewGuid():N}", spider, settings, terminal.Secrets, terminal.Log)
        {
            Connectors = Connectors.BuiltInConnectors.All,
            ItemIdPrefix = job.Record.Id,
            KnownFields = job.Record.Fields,
            Started = job.Record.Created,
            Changes = () => changes,
            ReportRefusedItems = problem =>
            {
                terminal.WriteError(problem);
                HasRefusedItems = true;
            },
            FindCustom = _ => (custom!, () => { }),
        };
        return Export.Run(job, target, context);
    }

    // A job can be exported after its spider has gone.
    private OutputTarget WithOverride(OutputTarget target)
    {
        try
        {
            return ExtensionSet.WithOverride(project.Spiders.Load(project.Spiders.Find(job.Record.Spider)), target);
        }
        catch (UsageException)
        {
            return target;
        }
    }
}
