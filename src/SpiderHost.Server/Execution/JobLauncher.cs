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
    private readonly JobEndings _endings = new(options, settings, queue, stores, webhook);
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
                _endings.RecordExit(job.Number, exitCode: (int)ExitCode.Interrupted, requeue: true);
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
                _endings.Finish(job, Outcome.Cancelled);
        });
    }

    /// <summary>As <see cref="Cancel"/>, but a running job gets no time to stop cleanly.</summary>
    public void Kill(long number)
    {
        lock (_running)
        {
            if (_running.TryGetValue(number, out var running))
                running.Process.Kill();
            Cancel(number);
        }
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

    public void Resume(long number, bool retriesFailures = false, bool rereadsIncomplete = false)
    {
        ServerJob Requeued(ServerJob job) =>
            job with
            {
                State = JobState.Pending,
                Outcome = null,
                Ended = null,
                RetriesFailures = retriesFailures,
                RereadsIncomplete = rereadsIncomplete,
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
            _endings.Finish(job, Outcome.NotStarted);
            return;
        }
        catch
        {
            process?.Dispose();
            throw;
        }
        options.Log.Information("Started {Project}/{Spider} as job {Job}", job.Project, job.Spider, job.Id);
        var spiders = projects.GetFolder(job.Project, job.Version);
        var startInfo = new JobStartInfo(job, spiders, queue.GetFolder(job), settings.Current.GetDataFolders(job));
        var exit = process.Run(startInfo with { Reloads = options.Reloads });
        _running[job.Number] = (process, Task.Run(() => WaitForExit(job, process, exit)));
    }

    private async Task WaitForExit(ServerJob job, JobProcess process, Task<int> exit)
    {
        var exitCode = await exit;

        // A service manager signals the jobs and the server together. If a job exits first, wait to see whether the
        // server is shutting down too, in which case the job is requeued.
        if (
            JobEndings.ToOutcome(exitCode) is Outcome.Cancelled or Outcome.Crashed
            && queue.Find(job.Number)?.StopsFor is null
        )
            await Task.Delay(TimeSpan.FromSeconds(1), options.Clock, shutdown)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        StorageErrors.CatchAndLog(options, () =>
        {
            lock (_running)
            {
                _running.Remove(job.Number);
                process.Dispose();
                _endings.RecordExit(job.Number, exitCode, requeue: shutdown.IsCancellationRequested);
                StartPendingJobs();
            }
        });
    }
}
