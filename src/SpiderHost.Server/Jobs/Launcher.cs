using System.ComponentModel;
using SpiderHost.Hosting;
using SpiderHost.Server.Projects;
using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Server.Jobs;

/// <summary>Moves jobs between their states: it starts those that fit, and stops, pauses and resumes them.</summary>
internal sealed class Launcher(
    ServerSetup setup,
    CurrentSettings settings,
    JobQueue queue,
    ProjectStore projects,
    Webhook webhook,
    CancellationToken shutdown
)
{
    // A chart gets a point each second at first, and fewer as its job grows old.
    private const int PointsPerRuntime = 100;

    private readonly Dictionary<long, (JobProcess Process, Task Ended)> _running = [];
    private bool _hasRecovered;

    private DateTimeOffset Now => setup.Clock.GetUtcNow();

    /// <summary>
    /// Takes over from a server that was killed. Its jobs survive a kill, so their processes need no gentle end.
    /// </summary>
    public void Recover()
    {
        lock (_running)
        {
            foreach (var job in queue.In(JobState.Running))
            {
                JobProcess.EndLeftover(job);
                SpinWait.SpinUntil(
                    () => !JobData.StoresIn(queue.FolderOf(job)).Any(JobLock.IsTaken),
                    WorkOrder.TimeToStop
                );
                Settle(job.Number, exitCode: (int)ExitCode.Interrupted, goesOn: true);
            }
            _hasRecovered = true;
        }
    }

    public void StartWhatFits()
    {
        lock (_running)
        {
            var limits = settings.Value;
            if (!_hasRecovered || shutdown.IsCancellationRequested || _running.Count >= limits.MaxJobs)
                return;
            var counts = queue.In(JobState.Running).CountBy(job => (job.Project, job.Spider)).ToDictionary();
            foreach (
                var job in queue
                    .Waiting.Where(job => job.State == JobState.Pending)
                    .TakeWhile(_ => _running.Count < limits.MaxJobs)
            )
            {
                var spider = (job.Project, job.Spider);
                if (counts.GetValueOrDefault(spider) >= limits.MaxJobsOf(job.Spider))
                    continue;
                if (!settings.Refresh())
                    return;
                counts[spider] = counts.GetValueOrDefault(spider) + 1;
                Start(job);
            }
        }
    }

    /// <summary>A job that never started is removed, as in Scrapyd.</summary>
    public void Cancel(long number) => Change(number, job =>
        {
            if (job.State == JobState.Running)
                Stop(job, JobState.Finished);
            else if (job.Started is null)
                queue.Delete(job);
            else if (job.State != JobState.Finished)
                Finish(job, Outcome.Cancelled);
        });

    public void Pause(long number) => Change(number, job =>
        {
            if (job is { State: JobState.Running, StopsFor: not (JobState.Finished or JobState.Paused) })
                Stop(job, JobState.Paused);
            else if (job.State == JobState.Pending)
                queue.Update(number, old => old with { State = JobState.Paused });
        });

    public void Resume(long number, bool retriesFailures = false) => Change(number, job =>
        {
            if (job is { State: JobState.Running, StopsFor: JobState.Paused })
                queue.Update(number, old => old with { StopsFor = JobState.Pending });
            else if (job.State is JobState.Paused or JobState.Finished)
                queue.Update(number, old =>
                    old with
                    {
                        State = JobState.Pending,
                        Outcome = null,
                        Ended = null,
                        RetriesFailures = retriesFailures,
                    }
                );
        });

    public void Delete(long number) =>
        Change(number, job =>
            queue.Delete(
                job.State != JobState.Running ? job : throw new UsageException("The job is running. Stop it first.")
            )
        );

    public void NoteProgress()
    {
        List<KeyValuePair<long, (JobProcess Process, Task)>> running;
        lock (_running)
            running = [.. _running];
        foreach (var (number, (process, _)) in running)
        {
            var isDue =
                (Now - process.Charted).TotalSeconds
                >= Math.Max(1, (Now - process.Started).TotalSeconds / PointsPerRuntime);
            if (queue.Find(number) is { } job && JobData.TotalsIn(queue.FolderOf(job)) is { } totals)
                queue.NoteProgress(number, totals, isDue ? process.Charted = Now : null);
        }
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

    private static Outcome OutcomeOf(int exitCode) =>
        (ExitCode)exitCode switch
        {
            ExitCode.Finished => Outcome.Succeeded,
            ExitCode.NotToBeTrusted => Outcome.Failed,
            ExitCode.CouldNotStart => Outcome.NotStarted,
            ExitCode.Interrupted => Outcome.Cancelled,
            _ => Outcome.Crashed,
        };

    private void Change(long number, Action<ServerJob> change)
    {
        lock (_running)
        {
            if (queue.Find(number) is { } job)
                change(job);
            StartWhatFits();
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
            // The process does nothing until it has its order, and by then its id is stored.
            process = new JobProcess(setup, queue.LogOf(job));
            var version = job.Version ?? projects.VersionsOf(job.Project).LastOrDefault();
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
            setup.Log.Error("No process could be started for {Spider}: {Problem}", job.Spider, error.Message);
            Finish(job, Outcome.NotStarted);
            return;
        }
        catch
        {
            process?.Dispose();
            throw;
        }
        setup.Log.Information("Started {Project}/{Spider} as job {Job}", job.Project, job.Spider, job.Id);
        var dataFolders = job is { Schedule: null, Arguments.Count: > 0 } ? settings.Value.DataFolders : null;
        var exit = process.Run(
            new WorkOrder(job, projects.FolderOf(job.Project, job.Version), queue.FolderOf(job), dataFolders)
        );
        _running[job.Number] = (process, Task.Run(() => Watch(job, process, exit)));
    }

    private async Task Watch(ServerJob job, JobProcess process, Task<int> exit)
    {
        // A service manager signals the jobs together with the server, and a job may be the quicker to act.
        var exitCode = await exit;
        if (OutcomeOf(exitCode) is Outcome.Cancelled or Outcome.Crashed && queue.Find(job.Number)?.StopsFor is null)
            await Task.Delay(TimeSpan.FromSeconds(1), setup.Clock, shutdown)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        SpiderServer.KeepingOn(setup, () =>
        {
            lock (_running)
            {
                _running.Remove(job.Number);
                process.Dispose();
                Settle(job.Number, exitCode, goesOn: shutdown.IsCancellationRequested);
                StartWhatFits();
            }
        });
    }

    private void Settle(long number, int exitCode, bool goesOn)
    {
        var job = queue.Find(number)!;
        queue.NoteProgress(number, JobData.TotalsIn(queue.FolderOf(job)) ?? job.Totals, Now);
        var outcome = OutcomeOf(exitCode);
        var next = outcome is Outcome.Cancelled or Outcome.Crashed
            ? job.StopsFor ?? (goesOn ? JobState.Pending : null)
            : null;
        if (next is JobState.Pending or JobState.Paused)
            queue.Update(number, old => old with { State = next.Value, StopsFor = null, Pid = null });
        else
            Finish(job, next is null ? outcome : Outcome.Cancelled);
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
                OwesWebhook = settings.Value.Webhook is not null,
            }
        )!;
        setup.Log.Information(
            "Job {Job} of {Project}/{Spider} ended: {Outcome}",
            job.Id,
            job.Project,
            job.Spider,
            outcome.ToString()
        );
        webhook.Send(job);

        // Only the job that has just dropped out of the list is looked at, as older ones were in their turn.
        if (
            queue.Snapshot(settings.Value.KeepFinished + 1).Finished is [var oldest, ..] listed
            && listed.Count > settings.Value.KeepFinished
            && !oldest.OwesWebhook
            && JobData.CanBeDeleted(queue.FolderOf(oldest))
        )
            queue.Delete(oldest);
    }
}
