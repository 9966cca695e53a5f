using SpiderHost.Hosting;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Storage;

/// <summary>
/// Reads what a server job has stored. A spider has one store, and a group has one for each of its steps.
/// </summary>
internal sealed class JobStoreReader(ICrawlEngine engine, JobQueue queue)
{
    /// <summary>The job's readable stores, oldest first. They are closed when the enumeration ends.</summary>
    public IEnumerable<IJobStoreView> OpenStores(ServerJob job)
    {
        var views = FindStores(job)
            .Select(engine.TryOpenStore)
            .OfType<IJobStoreView>()
            .OrderBy(view => view.Created)
            .ToList();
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
    public Item ReadStats(ServerJob job)
    {
        var all = new Item();
        foreach (var (key, value) in OpenStores(job).SelectMany(view => view.Stats))
            all[key] = (all[key], value) is (decimal before, decimal more) ? before + more : value;
        return all;
    }

    /// <summary>Null if the job has stored no statistics yet.</summary>
    public Totals? ReadTotals(ServerJob job)
    {
        var stats = ReadStats(job);
        if (stats.Count == 0)
            return null;
        long Count(string key) => (long)(stats[key] as decimal? ?? 0);
        return new Totals(Count(StatKeys.Pages), Count(StatKeys.Items), Count(StatKeys.Failures))
        {
            Changes = stats.ContainsKey(StatKeys.NewRecords)
                ? new(Count(StatKeys.NewRecords), Count(StatKeys.ChangedRecords), Count(StatKeys.RemovedRecords))
                : null,
        };
    }

    public bool IsInUse(ServerJob job) => FindStores(job).Any(engine.IsStoreInUse);

    /// <summary>Every store is readable and finished, and its items have all reached an output.</summary>
    public bool CanBeDeleted(ServerJob job) =>
        OpenStores(job).Count(view => view.CanBeDeleted) == FindStores(job).Count();

    private IEnumerable<string> FindStores(ServerJob job)
    {
        var folder = queue.GetFolder(job);
        if (engine.StoreExists(folder))
            return [folder];
        return Directory.Exists(folder) ? Directory.GetDirectories(folder).Where(engine.StoreExists) : [];
    }
}
