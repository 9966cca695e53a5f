using System.Globalization;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Storage;
using SpiderHost.Text;

namespace SpiderHost.Server.Schedules;

/// <summary>Queues the runs of schedules as they fall due.</summary>
internal sealed class Scheduler(ServerOptions options, ScheduleList list, JobQueue queue, ScheduleTable table)
{
    // A run that is later than this was missed, as while the server was down or the machine asleep.
    private static readonly TimeSpan MisfireThreshold = TimeSpan.FromMinutes(1);

    private List<string>? _names;

    private DateTimeOffset Now => options.Clock.GetUtcNow();

    /// <summary>When a schedule's next runs start. A paused schedule has none.</summary>
    public IEnumerable<DateTimeOffset> GetNextStarts(Schedule schedule) =>
        list.IsPaused(schedule) ? [] : schedule.StartsAfter(table.GetCheckpoint(schedule.Name, schedule.Rule) ?? Now);

    public void EnqueueDueRuns()
    {
        var (schedules, now) = (list.All, Now);
        var names = schedules.ConvertAll(schedule => schedule.Name);
        if (_names?.SequenceEqual(names) != true)
        {
            _names = names;
            table.DeleteCheckpointsExcept(names);
        }
        foreach (var schedule in schedules.Where(schedule => !list.IsPaused(schedule)))
            EnqueueIfDue(schedule, now);
    }

    public ServerJob RunNow(string name) =>
        TryEnqueue(list.Get(name), Now) ?? throw new UsageException("The schedule's last run has not finished.");

    private void EnqueueIfDue(Schedule schedule, DateTimeOffset now)
    {
        if (table.GetCheckpoint(schedule.Name, schedule.Rule) is { } checkpoint)
        {
            if (schedule.Next(checkpoint) is not var (due, start) || start > now)
                return;
            if (now - start > MisfireThreshold && !schedule.CatchesUp)
                options.Log.Warning(
                    "The schedule {Name} missed its run of {Due:u}, and does not catch up",
                    schedule.Name,
                    due
                );
            else if (TryEnqueue(schedule, due) is null)
                options.Log.Warning(
                    "The schedule {Name} skips its run of {Due:u}, as the last one has not finished",
                    schedule.Name,
                    due
                );
        }
        table.SetCheckpoint(schedule.Name, schedule.Rule, now);
    }

    /// <summary>Null if the schedule's previous run has not finished, or this run was queued before.</summary>
    private ServerJob? TryEnqueue(Schedule schedule, DateTimeOffset due)
    {
        // The id is made from the due time, so a server killed before saving the checkpoint does not repeat the run.
        var time = due.UtcDateTime.ToString("yyyyMMddTHHmmssZ", CultureInfo.InvariantCulture);
        var id = $"{(schedule.Job.Id is { Length: > 0 } given ? given : SafeFileName.Of(schedule.Name))}-{time}";
        return queue.All.Any(job => job.Schedule == schedule.Name && job.Id == id)
            ? null
            : queue.Add(schedule.Job with { Id = id, Queued = Now });
    }
}
