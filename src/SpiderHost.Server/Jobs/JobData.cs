using System.Data.Common;
using SpiderHost.Engine.Storage;
using SpiderHost.Engine.Storage.Sqlite;
using SpiderHost.Hosting;

namespace SpiderHost.Server.Jobs;

/// <summary>
/// Reads what a server job has stored. A spider has one store, and a group has one for each of its steps.
/// </summary>
internal static class JobData
{
    public static IEnumerable<string> StoresIn(string folder) =>
        SqliteJobView.Exists(folder) ? [folder]
        : Directory.Exists(folder) ? Directory.GetDirectories(folder).Where(SqliteJobView.Exists)
        : [];

    /// <summary>Opens each store in turn, the earliest first. One that is just being made is left out.</summary>
    public static IEnumerable<JobView> Views(string folder)
    {
        var views = StoresIn(folder).Select(TryOpen).OfType<JobView>().OrderBy(view => view.Record.Created).ToList();
        try
        {
            foreach (var view in views)
                yield return view;
        }
        finally
        {
            views.ForEach(view => view.Dispose());
        }
    }

    /// <summary>A group's counters are added up.</summary>
    public static Item StatsIn(string folder)
    {
        var all = new Item();
        foreach (var (key, value) in Views(folder).SelectMany(view => view.Stats))
            all[key] = (all[key], value) is (decimal before, decimal more) ? before + more : value;
        return all;
    }

    public static Totals? TotalsIn(string folder)
    {
        var stats = StatsIn(folder);
        long Count(string key) => (long)(stats[key] as decimal? ?? 0);
        return stats.Count == 0
            ? null
            : new Totals(Count(StatKeys.Pages), Count(StatKeys.Items), Count(StatKeys.Failures));
    }

    /// <summary>No work is left in it, and no item is there alone.</summary>
    public static bool CanBeDeleted(string folder) =>
        Views(folder).Count(view => view.Record.CanBeDeleted) == StoresIn(folder).Count();

    private static JobView? TryOpen(string store)
    {
        try
        {
            return SqliteJobView.Open(store);
        }
        catch (Exception error) when (error is UsageException or IOException or DbException)
        {
            return null;
        }
    }
}
