using System.Collections.Concurrent;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Scraping;

/// <summary>Lets one item through for each ItemKey. A page that runs again may give its own item again.</summary>
internal sealed class DuplicateItemFilter(RecordKeys keys, JobStore store, CrawlDiagnostics diagnostics)
{
    // The keys of the pages that have not been committed yet.
    private readonly ConcurrentDictionary<ulong, long> _claims = new();

    public bool Admits(StoredItem item, Page page)
    {
        if (keys.Fields.Count == 0)
            return true;

        if (keys.HashesOf(item) is not var (key, _))
        {
            diagnostics.Add(
                "item/no_key_count",
                $"items with no {string.Join(" or ", keys.Fields)} (ItemKey), kept but not compared",
                page.Url
            );
            return true;
        }

        // A partial item yields to a whole one, and must not keep out one that comes later.
        var isNew = page.Failure is null ? TryClaim(key, page) : !IsTakenByOther(key, page) && TryClaim(~key, page);
        if (isNew && page.ItemKeys.Add(key))
            return true;

        store.Stats.Increment("item/duplicate_count");
        return false;
    }

    public void OnCommitted(IReadOnlyList<PageResult> results)
    {
        foreach (var result in _claims.IsEmpty ? [] : results)
        {
            foreach (var hash in result.SharedHashes)
                _claims.TryRemove(hash, out _);
        }
    }

    private bool IsTakenByOther(ulong key, Page page) =>
        store.HasSeen(key) && !store.HasSeen(PageMarks.Owns(page.Queued, key));

    private bool TryClaim(ulong key, Page page)
    {
        if (_claims.GetOrAdd(key, page.Queued.Id) != page.Queued.Id)
            return false;

        if (IsTakenByOther(key, page))
        {
            _claims.TryRemove(key, out _);
            return false;
        }

        page.Result.SharedHashes.AddRange(key, PageMarks.Owns(page.Queued, key));
        return true;
    }
}
