using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Storage.Sqlite;

/// <summary>
/// The job's items. Those of a page that is unfinished or failed are held apart, so that running the page again
/// replaces them. Once released, a failed page's items are remembered, so that running it again adds only what differs.
/// </summary>
internal sealed class ItemTable(Database database)
{
    private readonly HashSet<long> _pagesWithHeldItems =
    [
        .. database.Query("SELECT DISTINCT page FROM held_items", row => row.GetInt64(0)),
    ];

    /// <summary>Also the last item's id: items are never deleted.</summary>
    public long Count { get; private set; } = database.Scalar<long>("SELECT max(id) FROM items");

    public void Add(PageResult result)
    {
        var page = result.Page?.Id ?? 0;
        var hasHeldItems = _pagesWithHeldItems.Contains(page);
        if (result.Page is null || (!hasHeldItems && result is { IsLastPiece: true, Failure: null }))
        {
            foreach (var item in result.Items)
                Count += database.Execute("INSERT INTO items (type, item) VALUES (?1, ?2)", item.Type, item.Json);
            return;
        }

        if (hasHeldItems && result.IsFirstPiece)
            database.Execute("DELETE FROM held_items WHERE page = ?1 AND released = 0", page);
        foreach (var item in result.Items)
        {
            database.Execute(
                "INSERT INTO held_items (page, released, type, item) VALUES (?1, 0, ?2, ?3)",
                page,
                item.Type,
                item.Json
            );
            _pagesWithHeldItems.Add(page);
        }
        if (!result.IsLastPiece || result.Failure?.Kind == FailureKind.Script)
            return;

        Release(page);
        if (result.Failure is null && _pagesWithHeldItems.Remove(page))
            database.Execute("DELETE FROM held_items WHERE page = ?1", page);
    }

    public void ReleaseAll(bool onlyOfFailures)
    {
        const string Pages =
            "SELECT DISTINCT page FROM held_items WHERE released = 0 AND (NOT ?1 OR page IN (SELECT "
            + "page FROM failures))";
        database.Query(Pages, row => row.GetInt64(0), onlyOfFailures).ToList().ForEach(Release);
    }

    /// <summary>The next items after an id, as many as make a batch of modest size.</summary>
    public List<StoredItem> Read(long afterId, long lastId)
    {
        const int BatchBytes = 2 << 20;
        var bytes = 0;
        return
        [
            .. database
                .Query(
                    "SELECT id, type, item FROM items WHERE id > ?1 AND id <= ?2 ORDER BY id LIMIT 5000",
                    row => new StoredItem(row[1] as string, (byte[])row[2]) { Id = row.GetInt64(0) },
                    afterId,
                    lastId
                )
                .TakeWhile(item => (bytes += item.Json.Length) - item.Json.Length < BatchBytes),
        ];
    }

    private void Release(long page)
    {
        Count += database.Execute(
            """
            INSERT INTO items (type, item) SELECT type, item FROM held_items
            WHERE page = ?1 AND released = 0
                AND item NOT IN (SELECT item FROM held_items WHERE page = ?1 AND released = 1)
            ORDER BY id
            """,
            page
        );
        database.Execute("UPDATE held_items SET released = 1 WHERE page = ?1 AND released = 0", page);
    }
}
