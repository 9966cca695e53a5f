using SpiderHost.Hosting;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Storage;

namespace SpiderHost.Server.Execution;

/// <summary>
/// Decides what becomes of a job whose process has ended: it finishes, pauses or is queued again. The launcher calls
/// it under its own lock.
/// </summary>
internal sealed class JobEndings(
    ServerOptions options,
    SettingsMonitor settings,
    JobQueue queue,
    JobStoreReader stores,
    WebhookSender webhook
)
{
    // Enough to set aside two pages that each kill the process.
    private const int MaxRestarts = 6;

    private DateTimeOffset Now => options.Clock.GetUtcNow();

    public static Outcome ToOutcome(int exitCode) =>
        (ExitCode)exitCode switch
        {
            ExitCode.Finished => Outcome.Succeeded,
            ExitCode.NotToBeTrusted => Outcome.Failed,
            ExitCode.CouldNotStart => Outcome.NotStarted,
            ExitCode.Interrupted => Outcome.Cancelled,
            _ => Outcome.Crashed,
        };

    public void RecordExit(long number, int exitCode, bool requeue)
    {
        var job = queue.Find(number)!;
        queue.RecordProgress(number, stores.ReadTotals(job) ?? job.Totals, Now);
        var outcome = ToOutcome(exitCode);
        if (outcome == Outcome.Crashed && job is { StopsFor: null, Restarts: < MaxRestarts } && !requeue)
        {
            Restart(job);
            return;
        }

        if (outcome is not (Outcome.Cancelled or Outcome.Crashed) || (job.StopsFor is null && !requeue))
        {
            Finish(job, outcome);
            return;
        }
        var next = job.StopsFor ?? JobState.Pending;
        if (next is JobState.Pending or JobState.Paused)
            queue.Update(number, old => old with { State = next, StopsFor = null, Pid = null });
        else
            Finish(job, Outcome.Cancelled);
    }

    public void Finish(ServerJob job, Outcome outcome)
    {
        job = queue.Update(job.Number, old =>
            old with
            {
                State = JobState.Finished,
                Outcome = outcome,
                StopsFor = null,
                Pid = null,
                RetriesFailures = false,
                RereadsIncomplete = false,
                Started = old.Started ?? Now,
                Ended = Now,
                OwesWebhook = settings.Current.Webhook is not null,
            }
        )!;
        options.Log.Information(
            "Job {Job} of {Project}/{Spider} ended: {Outcome}",
            job.Id,
            job.Project,
            job.Spider,
            outcome.ToString()
        );
        webhook.Send(job);
        DeleteExpiredJob();
    }

    // Its failures were queued again as it began. Doing that once more would bring back a page that was set aside.
    private void Restart(ServerJob job)
    {
        options.Log.Warning("Job {Job} of {Project}/{Spider} crashed, and is resumed", job.Id, job.Project, job.Spider);
        queue.Update(job.Number, old =>
            old with
            {
                State = JobState.Pending,
                Pid = null,
                RetriesFailures = false,
                RereadsIncomplete = false,
                Restarts = old.Restarts + 1,
            }
        );
    }

    // Each job that finishes pushes one past the keepFinished limit. Older ones were checked when they passed it.
    private void DeleteExpiredJob()
    {
        var limit = settings.Current.KeepFinished;
        var finished = queue.Snapshot(limit + 1).Finished;
        if (finished.Count > limit && !finished[0].OwesWebhook && stores.CanBeDeleted(finished[0]))
            queue.Delete(finished[0]);
    }
}
