using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Coordination;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Outputs;
using SpiderHost.Engine.Outputs.Feeds;
using SpiderHost.Engine.Scheduling.Starts;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Crawling;

// The outputs, and what a job leaves for later ones.
internal sealed partial class CrawlBuilder
{
    // With a key, a page may be skipped only if its record is in this baseline.
    private DetailHistory BuildDetailHistory() =>
        new(
            _keys.Fields.Count > 0 && _history is not null
                ? Path.Combine(_history.Location, "details")
                : _plan.DetailsFolder,
            new DetailJob(
                Path.GetFileName(_store.Location),
                DateTimeOffset.FromUnixTimeMilliseconds(_job.Created.ToUnixTimeMilliseconds())
            )
        );

    private List<string> KnownFields(FillRateHistory history)
    {
        var code = _generations.Current;
        List<string> declared = code.Extensions.Pipelines.Length > 0 ? [] : [.. code.Spider.KnownFields];
        return declared.Count > 0 ? declared : history.Fields;
    }

    private EvidenceKeeper? BuildEvidenceKeeper() =>
        _plan.HistoryFile is { } history
            ? new(Evidence.FileBeside(history), _job, _store, _generations, _cookies, _secrets, _log)
            : null;

    private FeedExporter BuildOutputs(
        List<OutputTarget> targets,
        QueueSources queues,
        List<string> fields,
        ChangeTracker changes
    )
    {
        var context = new OutputContext(_job.Id, _job.Spider, _current.Settings, _secrets, _log)
        {
            Connectors = _plan.Connectors,
            FindCustom = HoldCustomOutput,
            KnownFields = fields,
            Started = _job.Created,
            Changes = () => changes.Changes,

            // A job that a message queue feeds may never get its verdict.
            KeepsTrustedResults = () => _current.Settings.KeepTrustedResults && !queues.IsInUse,
            Clock = _clock,
        };
        OutputFeed OpenFor(OutputTarget target, JobStore earlier, string id, ChangeLog? log) =>
            new(
                target,
                new OwnOutputLock(earlier),
                earlier,
                context with
                {
                    JobId = id,
                    ItemIdPrefix = id,
                    Changes = () => log,
                }
            );
        changes.FinishEarlierJob(OpenFor, _secrets);

        OutputFeed Open(OutputTarget target) => new(target, _coordinator.CreateOutputLock(target), _store, context);
        return new FeedExporter(targets, Open, _store, _stop);
    }

    private (Type Type, Action Release) HoldCustomOutput(OutputTarget target)
    {
        var code = _generations.Hold();
        return (code.Extensions.Outputs[target.Format], code.Release);
    }
}
