using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Storage.Sqlite;

/// <summary>The job's incomplete pages, each with its request.</summary>
internal sealed class IncompleteTable(Database database)
{
    public bool HasDue => database.Scalar<long>("SELECT EXISTS (SELECT * FROM incomplete WHERE due)") != 0;

    /// <summary>Notes a page's gaps in place of its earlier ones, unless it has become due again meanwhile.</summary>
    public void Update(PageResult result)
    {
        var page = result.Page!;
        if (result.IsRereading)
            database.Execute("DELETE FROM incomplete WHERE page = ?1 AND NOT due", page.Id);

        if (result.Gaps is not { } gaps)
            return;

        database.Execute(
            "INSERT OR IGNORE INTO incomplete VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, 0)",
            page.Id,
            page.Host,
            page.Rank,
            page.Data,
            result.Items.Count > 0 && result.Requests.Count == 0 && result.IsFirstPiece,
            PlainJson.ToText(gaps.Queries.Order(StringComparer.Ordinal).ToList<object?>()),
            gaps.CodeVersion,
            gaps.DroppedItems.Count == 0 ? null : PlainJson.ToBytes(gaps.DroppedItems)
        );
    }

    /// <summary>Makes a page due, to be run with another request than it had.</summary>
    public void Replace(long page, NewRequest request) =>
        database.Execute(
            """
            INSERT INTO incomplete VALUES (?1, ?2, ?3, ?4, 1, '[]', '', NULL, 1)
            ON CONFLICT DO UPDATE SET request = excluded.request, due = 1
            """,
            page,
            request.Host,
            request.Rank,
            request.Data
        );

    public void MarkDue(Func<string, bool> hasChanged)
    {
        var lists = database.Query("SELECT DISTINCT queries FROM incomplete WHERE NOT due", row => row.GetString(0));
        var changed = lists
            .Where(list => ((List<object?>)PlainJson.Parse(list)!).Cast<string>().Any(hasChanged))
            .ToList<object?>();
        if (changed.Count > 0)
            database.Execute(
                "UPDATE incomplete SET due = 1 WHERE queries IN (SELECT value FROM json_each(?1))",
                PlainJson.ToText(changed)
            );
    }

    public void MarkAllDue() => database.Execute("UPDATE incomplete SET due = 1");

    public List<long> ReadBy(string codeVersion) =>
        [.. database.Query("SELECT page FROM incomplete WHERE code = ?1", row => row.GetInt64(0), codeVersion)];

    /// <summary>Removes the next round of due pages, and takes their dropped items out of the fill rates.</summary>
    public IEnumerable<QueuedRequest> TakeDue(FillRates fillRates)
    {
        var isLeaf = database.Scalar<long>("SELECT min(leaf) FROM incomplete WHERE due");
        const string Round = "FROM incomplete WHERE due AND leaf = ?1";
        foreach (
            var (request, dropped) in database.Query(
                $"SELECT page, host, rank, request, dropped {Round}",
                ToPage,
                isLeaf
            )
        )
        {
            foreach (var item in dropped is null ? [] : (List<object?>)PlainJson.Parse(dropped)!)
                fillRates.Remove((Item)item!);

            yield return request;
        }

        database.Execute($"DELETE {Round}", isLeaf);
    }

    private static (QueuedRequest Request, byte[]? Dropped) ToPage(Statement row) =>
        (new(row.GetInt64(0), row.GetString(1), row.GetInt64(2), row.GetBytes(3)), row[4] as byte[]);
}
