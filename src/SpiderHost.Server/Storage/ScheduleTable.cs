using System.Text.Json;
using SpiderHost.Server.Jobs;
using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Server.Storage;

/// <summary>
/// Stores the schedules that callers made, which schedules are paused, and each schedule's checkpoint: the time up to
/// which its runs have been queued or skipped.
/// </summary>
internal sealed class ScheduleTable(Database database, Lock databaseLock)
{
    /// <summary>Null if the schedule is new, or its rule has changed.</summary>
    public DateTimeOffset? GetCheckpoint(string name, string rule)
    {
        lock (databaseLock)
        {
            var last = database.Scalar<long?>("SELECT last FROM schedules WHERE name = ?1 AND rule = ?2", name, rule);
            return last is null ? null : DateTimeOffset.FromUnixTimeMilliseconds(last.Value);
        }
    }

    public void SetCheckpoint(string name, string rule, DateTimeOffset time)
    {
        lock (databaseLock)
            database.Execute("REPLACE INTO schedules VALUES (?1, ?2, ?3)", name, rule, time.ToUnixTimeMilliseconds());
    }

    public List<SavedSchedule> ReadSaved()
    {
        lock (databaseLock)
            return
            [
                .. database.Query("SELECT schedule FROM saved_schedules", row =>
                    JsonSerializer.Deserialize<SavedSchedule>(row.GetString(0), ServerJson.Options)!
                ),
            ];
    }

    public void Save(SavedSchedule schedule)
    {
        lock (databaseLock)
            database.Execute(
                "REPLACE INTO saved_schedules VALUES (?1, ?2)",
                schedule.Name,
                JsonSerializer.Serialize(schedule, ServerJson.Options)
            );
    }

    public void DeleteSaved(string name)
    {
        lock (databaseLock)
            database.Execute("DELETE FROM saved_schedules WHERE name = ?1", name);
    }

    public bool IsPaused(string name)
    {
        lock (databaseLock)
            return database.Scalar<long>("SELECT count(*) FROM paused_schedules WHERE name = ?1", name) > 0;
    }

    public void SetPaused(string name, bool isPaused)
    {
        lock (databaseLock)
            database.Execute(
                isPaused ? "REPLACE INTO paused_schedules VALUES (?1)" : "DELETE FROM paused_schedules WHERE name = ?1",
                name
            );
    }

    public void DeleteCheckpointsExcept(IEnumerable<string> names)
    {
        lock (databaseLock)
            database.Execute(
                "DELETE FROM schedules WHERE name NOT IN (SELECT value FROM json_each(?1))",
                JsonSerializer.Serialize(names)
            );
    }
}
