using System.ComponentModel;
using SpiderHost.Hosting;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;
using SpiderHost.Server.Storage;

namespace SpiderHost.Server.Execution;

/// <summary>Moves jobs between their states: it starts, stops, pauses and resumes them.</summary>
internal sealed class JobLauncher(
    ServerOptions options,
    SettingsMonitor settings,
    JobQueue queue,
    JobStoreReader stores,
    ProjectStore projects,
    WebhookSender webhook,
    CancellationToken shutdown
)
{
    // Enough to set aside two pages that each kill the process.
    private const int MaxRestarts = 6;

    private readonly Dictionary<long, (JobProcess Process, Task Ended)> _running = [];
    private bool _hasRecovered;

    private DateTimeOffset Now => options.Clock.GetUtcNow();

    /// <summary>
    /// Requeues the jobs that an earlier server left running. A job's store survives a kill, so any process that is
    /// still running is simply killed.
    /// </summary>
    public void Recover()
    {
        lock (_running)
        {
            foreach (var job in queue.InState(JobState.Running))
            {
                JobProcess.KillOrphan(job);
                SpinWait.SpinUntil(() => !stores.IsInUse(job), JobStartInfo.StopTimeout);
                RecordExit(job.Number, exitCode: (int)ExitCode.Interrupted, requeue: true);
            }
            _hasRecovered = true;
        }
    }

    /// <summary>Starts as many pending jobs as the limits allow.</summary>
    public void StartPendingJobs()
    {
        lock (_running)
        {
            // While spiderhost.json is known to be broken, only the server's timer reloads it.
            if (!_hasRecovered || shutdown.IsCancellationRequested || !settings.CanStartJobs)
                return;
            var limits = settings.Current;
            if (_running.Count >= limits.MaxJobs)
                return;
            var counts = queue.InState(JobState.Running).CountBy(job => (job.Project, job.Spider)).ToDictionary();
            foreach (var job in queue.Waiting.Where(job => job.State == JobState.Pending))
            {
                if (_running.Count >= limits.MaxJobs)
                    return;
                var spider = (job.Project, job.Spider);
                if (counts.GetValueOrDefault(spider) >= limits.GetMaxJobs(job.Spider))
                    continue;

                // The file may have been broken since the timer last reloaded it.
                settings.Reload();
                if (!settings.CanStartJobs)
                    return;
                counts[spider] = counts.GetValueOrDefault(spider) + 1;
                Start(job);
            }
        }
    }

    /// <summary>A job that never started is removed, as in Scrapyd.</summary>
    public void Cancel(long number)
    {
        ChangeJob(number, job =>
        {
            if (job.State == JobState.Running)
                Stop(job, JobState.Finished);
            else if (job.Started is null)
                queue.Delete(job);
            else if (job.State != JobState.Finished)
                Finish(job, Outcome.Cancelled);
        });
    }

    public void Pause(long number)
    {
        ChangeJob(number, job =>
        {
            if (job is { State: JobState.Running, StopsFor: not (JobState.Finished or JobState.Paused) })
                Stop(job, JobState.Paused);
            else if (job.State == JobState.Pending)
                queue.Update(number, old => old with { State = JobState.Paused });
        });
    }

    public void Resume(long number, bool retriesFailures = false)
    {
        ServerJob Requeued(ServerJob job) =>
            job with
            {
                State = JobState.Pending,
                Outcome = null,
                Ended = null,
                RetriesFailures = retriesFailures,
                Restarts = 0,
            };

        ChangeJob(number, job =>
        {
            if (job is { State: JobState.Running, StopsFor: JobState.Paused })
                queue.Update(number, old => old with { StopsFor = JobState.Pending });
            else if (job.State is JobState.Paused or JobState.Finished)
                queue.Update(number, Requeued);
        });
    }

    public void Delete(long number)
    {
        ChangeJob(number, job =>
        {
            if (job.State == JobState.Running)
                throw new UsageException("The job is running. Stop it first.");
            queue.Delete(job);
        });
    }

    public Task StopAll()
    {
        lock (_running)
        {
            foreach (var (process, _) in _running.Values)
                process.Stop();
            return Task.WhenAll(_running.Values.Select(each => each.Ended));
        }
    }

    private static Outcome ToOutcome(int exitCode) =>
        (ExitCode)exitCode switch
        {
            ExitCode.Finished => Outcome.Succeeded,
            ExitCode.NotToBeTrusted => Outcome.Failed,
            ExitCode.CouldNotStart => Outcome.NotStarted,
            ExitCode.Interrupted => Outcome.Cancelled,
            _ => Outcome.Crashed,
        };

    private void ChangeJob(long number, Action<ServerJob> change)
    {
        lock (_running)
        {
            if (queue.Find(number) is { } job)
                change(job);
            StartPendingJobs();
        }
    }

    private void Stop(ServerJob job, JobState next)
    {
        queue.Update(job.Number, old => old with { StopsFor = next });
        if (_running.TryGetValue(job.Number, out var running))
            running.Process.Stop();
    }

    private void Start(ServerJob job)
    {
        JobProcess? process = null;
        try
        {
            // The process waits for its start info, so its id is stored before it does any work.
            process = new JobProcess(options, queue.GetLogPath(job));
            var version = job.Version ?? projects.GetVersions(job.Project).LastOrDefault();
            job = queue.Update(job.Number, old =>
                old with
                {
                    State = JobState.Running,
                    Version = version,
                    Pid = process.Id,
                    PidStarted = process.Started,
                    Started = old.Started ?? Now,
                }
            )!;
        }
        catch (Win32Exception error)
        {
            options.Log.Error("No process could be started for {Spider}: {Problem}", job.Spider, error.Message);
            Finish(job, Outcome.NotStarted);
            return;
        }
        catch
        {
            process?.Dispose();
            throw;
        }
        options.Log.Information("Started {Project}/{Spider} as job {Job}", job.Project, job.Spider, job.Id);
        var dataFolders = job is { Schedule: null, Arguments.Count: > 0 } ? settings.Current.DataFolders : null;
        var exit = process.Run(
            new JobStartInfo(job, projects.GetFolder(job.Project, job.Version), queue.GetFolder(job), dataFolders)
        );
        _running[job.Number] = (process, Task.Run(() => WaitForExit(job, process, exit)));
    }

    private async Task WaitForExit(ServerJob job, JobProcess process, Task<int> exit)
    {
        var exitCode = await exit;

        // A service manager signals the jobs and the server together. If a job exits first, wait to see whether the
        // server is shutting down too, in which case the job is requeued.
        if (ToOutcome(exitCode) is Outcome.Cancelled or Outcome.Crashed && queue.Find(job.Number)?.StopsFor is null)
            await Task.Delay(TimeSpan.FromSeconds(1), options.Clock, shutdown)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        StorageErrors.CatchAndLog(options, () =>
        {
            lock (_running)
            {
                _running.Remove(job.Number);
                process.Dispose();
                RecordExit(job.Number, exitCode, requeue: shutdown.IsCancellationRequested);
                StartPendingJobs();
            }
        });
    }

    private void RecordExit(long number, int exitCode, bool requeue)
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
                Restarts = old.Restarts + 1,
            }
        );
    }

    private void Finish(ServerJob job, Outcome outcome)
    {
        job = queue.Update(job.Number, old =>
            old with
            {
                State = JobState.Finished,
                Outcome = outcome,
                StopsFor = null,
                Pid = null,
                RetriesFailures = false,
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

    // Each job that finishes pushes one past the keepFinished limit. Older ones were checked when they passed it.
    private void DeleteExpiredJob()
    {
        var limit = settings.Current.KeepFinished;
        var finished = queue.Snapshot(limit + 1).Finished;
        if (finished.Count > limit && !finished[0].OwesWebhook && stores.CanBeDeleted(finished[0]))
            queue.Delete(finished[0]);
    }
}
