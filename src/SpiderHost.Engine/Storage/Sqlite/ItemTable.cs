using System.IO.Hashing;
using SpiderHost.Hosting;
using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Storage.Sqlite;

/// <summary>
/// Writes a job's log of items. Those of a page that is unfinished or threw are held apart at first. A page's items
/// replace those of its earlier reading.
/// </summary>
internal sealed class ItemTable
{
    private readonly Database _database;
    private readonly FillRates _fillRates;
    private readonly HashSet<long> _pagesWithHeldItems;

    // Saves a query for each page that has never given an item.
    private readonly SeenSet _pagesWithItems = new();
    private long _removals;

    public ItemTable(Database database, FillRates fillRates)
    {
        _database = database;
        _fillRates = fillRates;
        _pagesWithHeldItems = [.. Pages("SELECT DISTINCT page FROM held_items")];
        foreach (var page in Pages("SELECT page FROM items WHERE page IS NOT NULL"))
            _pagesWithItems.Add(HashOf(page));
        _removals = database.Scalar<long>("SELECT count(*) FROM items WHERE removes IS NOT NULL");
        LastId = new ItemLog(database).LastId;
    }

    public long LastId { get; private set; }

    /// <summary>Each removal is an entry that is no item, and takes away one that was.</summary>
    public long Count => LastId - (2 * _removals);

    public void Add(PageResult result)
    {
        var page = result.Page?.Id ?? 0;
        if (result.KeepsEarlierItems && ItemsOf(page).Any())
        {
            result.Items.ForEach(item => _fillRates.Remove(item.ToItem()));
            return;
        }

        var isPartial = result.FailureCount > 0;
        var reading = new Reading(page, isPartial, MayRunAgain: result.MayRunAgain || result.AllFailures.Count > 0);
        var isReady = result.Page is null || (result.IsLastPiece && result.Failure?.Kind != FailureKind.Script);
        var hasHeldItems = _pagesWithHeldItems.Contains(page);
        if (isReady && !hasHeldItems)
        {
            Publish(reading, result.Items);
            return;
        }

        if (hasHeldItems && result.IsFirstPiece)
            DeleteHeld(page);
        foreach (var item in result.Items)
        {
            _database.Execute(
                "INSERT INTO held_items (page, type, item) VALUES (?1, ?2, ?3)",
                page,
                item.Type,
                item.Json
            );
            _pagesWithHeldItems.Add(page);
        }

        if (isReady)
            Release(reading);
    }

    public void ReleaseAll(bool onlyOfFailures)
    {
        List<long> pages = onlyOfFailures
            ? [.. Pages("SELECT DISTINCT page FROM held_items WHERE page IN (SELECT page FROM failures)")]
            : [.. _pagesWithHeldItems.Order()];
        pages.ForEach(page => Release(new Reading(page, IsPartial: true, MayRunAgain: true)));
    }

    private static ulong HashOf(long page) => XxHash3.HashToUInt64(BitConverter.GetBytes(page));

    private static UInt128 HashOf(StoredItem item) => XxHash128.HashToUInt128(item.Json);

    private static StoredItem ToItem(Statement row) => new(row[1] as string, row.GetBytes(2)) { Id = row.GetInt64(0) };

    private IEnumerable<long> Pages(string query) => _database.Query(query, row => row.GetInt64(0));

    private IEnumerable<StoredItem> ItemsOf(long page) =>
        _pagesWithItems.Contains(HashOf(page))
            ? _database.Query("SELECT id, type, item FROM items WHERE page = ?1 AND removed IS NULL", ToItem, page)
            : [];

    private void Release(Reading reading)
    {
        Publish(
            reading,
            _database.Query("SELECT id, type, item FROM held_items WHERE page = ?1 ORDER BY id", ToItem, reading.Page)
        );
        DeleteHeld(reading.Page);
    }

    private void DeleteHeld(long page)
    {
        _database.Execute("DELETE FROM held_items WHERE page = ?1", page);
        _pagesWithHeldItems.Remove(page);
    }

    private void Publish(Reading reading, IEnumerable<StoredItem> items)
    {
        var unchanged = ItemsOf(reading.Page).Any() ? RemoveEarlier(reading.Page, items) : null;
        foreach (var item in items)
        {
            if (unchanged is not null && TakeOne(unchanged, item))
                continue;
            if (reading.MayRunAgain)
            {
                _database.Execute(
                    "INSERT INTO items (type, item, page, partial) VALUES (?1, ?2, ?3, nullif(?4, 0))",
                    item.Type,
                    item.Json,
                    reading.Page,
                    reading.IsPartial
                );
                _pagesWithItems.Add(HashOf(reading.Page));
            }
            else
            {
                _database.Execute("INSERT INTO items (type, item) VALUES (?1, ?2)", item.Type, item.Json);
            }

            LastId++;
        }
    }

    /// <summary>
    /// Removes the page's earlier items that are not among the new ones. The others stay, so that no output gets them
    /// twice, and the result counts them by hash.
    /// </summary>
    private Dictionary<UInt128, int> RemoveEarlier(long page, IEnumerable<StoredItem> items)
    {
        var unmatched = items.CountBy(HashOf).ToDictionary();
        var unchanged = new Dictionary<UInt128, int>();
        var stale = new List<long>();
        foreach (var earlier in ItemsOf(page))
        {
            // The new items have been counted already, whether or not they differ.
            _fillRates.Remove(earlier.ToItem());
            if (TakeOne(unmatched, earlier))
                unchanged[HashOf(earlier)] = unchanged.GetValueOrDefault(HashOf(earlier)) + 1;
            else
                stale.Add(earlier.Id);
        }

        stale.ForEach(Remove);
        return unchanged;
    }

    private static bool TakeOne(Dictionary<UInt128, int> counts, StoredItem item)
    {
        var hash = HashOf(item);
        return counts.ContainsKey(hash) && counts[hash]-- > 0;
    }

    private void Remove(long id)
    {
        _database.Execute("INSERT INTO items (type, item, removes) SELECT type, item, id FROM items WHERE id = ?1", id);
        _database.Execute("UPDATE items SET removed = 1 WHERE id = ?1", id);
        LastId++;
        _removals++;
    }

    private readonly record struct Reading(long Page, bool IsPartial, bool MayRunAgain);
}
