using System.Text.Json;
using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Server.Storage;

/// <summary>Stores each schedule's checkpoint: the time up to which its runs have been queued or skipped.</summary>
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

    public void DeleteAllExcept(IEnumerable<string> names)
    {
        lock (databaseLock)
            database.Execute(
                "DELETE FROM schedules WHERE name NOT IN (SELECT value FROM json_each(?1))",
                JsonSerializer.Serialize(names)
            );
    }
}
