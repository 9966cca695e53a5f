using SpiderHost.Server.Jobs;
using SpiderHost.Server.Storage;

namespace SpiderHost.Server.Execution;

/// <summary>Copies running jobs' totals from their stores to the queue, and samples them for their charts.</summary>
internal sealed class ProgressRecorder(JobQueue queue, JobStoreReader stores, TimeProvider clock)
{
    // Samples are a second apart at first, and later a hundredth of the job's running time.
    private const int SamplesPerRuntime = 100;

    private readonly Dictionary<long, DateTimeOffset> _lastSamples = [];

    public void Record()
    {
        var running = queue.InState(JobState.Running).ToList();
        foreach (var number in _lastSamples.Keys.Except(running.Select(job => job.Number)).ToList())
            _lastSamples.Remove(number);
        foreach (var job in running)
        {
            if (stores.ReadTotals(job) is not { } totals)
                continue;
            var now = clock.GetUtcNow();
            var interval = Math.Max(1, (now - (job.PidStarted ?? now)).TotalSeconds / SamplesPerRuntime);
            var isSampleDue = (now - _lastSamples.GetValueOrDefault(job.Number)).TotalSeconds >= interval;
            if (isSampleDue)
                _lastSamples[job.Number] = now;
            queue.RecordProgress(job.Number, totals, isSampleDue ? now : null);
        }
    }
}
