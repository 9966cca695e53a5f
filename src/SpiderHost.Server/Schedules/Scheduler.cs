using System.Globalization;
using SpiderHost.Server.Jobs;
using SpiderHost.Text;

namespace SpiderHost.Server.Schedules;

/// <summary>Queues the runs of schedules as they fall due.</summary>
internal sealed class Scheduler(ServerSetup setup, CurrentSettings settings, JobQueue queue)
{
    // A run that is this late was missed, as while the server was down or the machine asleep.
    private static readonly TimeSpan Missed = TimeSpan.FromMinutes(1);

    private readonly Lock _lock = new();
    private List<string>? _names;

    private DateTimeOffset Now => setup.Clock.GetUtcNow();

    public DateTimeOffset? NextStartOf(Schedule schedule) =>
        schedule.Next(queue.LastOfSchedule(schedule.Name, schedule.Rule) ?? Now)?.Start;

    public void QueueDue()
    {
        var (schedules, now) = (settings.Value.Schedules, Now);
        if (_names?.SequenceEqual(schedules.Select(each => each.Name)) != true)
            queue.KeepOnlySchedules(_names = schedules.ConvertAll(each => each.Name));
        foreach (var schedule in schedules)
        {
            if (queue.LastOfSchedule(schedule.Name, schedule.Rule) is not { } last)
            {
                queue.SetLastOfSchedule(schedule.Name, schedule.Rule, now);
            }
            else if (schedule.Next(last) is var (due, start) && start <= now)
            {
                if (now - start > Missed && !schedule.CatchesUp)
                    setup.Log.Warning(
                        "The schedule {Name} missed its run of {Due:u}, and does not catch up",
                        schedule.Name,
                        due
                    );
                else if (Queue(schedule, due) is null)
                    setup.Log.Warning(
                        "The schedule {Name} skips its run of {Due:u}, as the last one has not finished",
                        schedule.Name,
                        due
                    );
                queue.SetLastOfSchedule(schedule.Name, schedule.Rule, now);
            }
        }
    }

    public ServerJob RunNow(string name) =>
        Queue(
            settings.Value.Schedules.Find(each => each.Name == name)
                ?? throw new UsageException($"There is no schedule '{name}'."),
            Now
        ) ?? throw new UsageException("The schedule's last run has not finished.");

    // The id tells a run that was queued just before a kill, so that it is not queued again.
    private ServerJob? Queue(Schedule schedule, DateTimeOffset due)
    {
        var id =
            $"{SafeFileName.Of(schedule.Name)}-{due.UtcDateTime.ToString("yyyyMMddTHHmmssZ", CultureInfo.InvariantCulture)}";
        lock (_lock)
        {
            return queue.All.Any(job =>
                job.Schedule == schedule.Name && (job.State != JobState.Finished || job.Id == id)
            )
                ? null
                : queue.Add(schedule.Job with { Id = id, Queued = Now });
        }
    }
}
