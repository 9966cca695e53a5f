using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Storage.Sqlite;

/// <summary>The job's failed requests, and the responses kept to run them again.</summary>
internal sealed class FailureTable(Database database)
{
    private Dictionary<long, int> KeptSizes =>
        field ??= database
            .Query("SELECT page, length(response) FROM kept_responses", row => (row.GetInt64(0), (int)row.GetInt64(1)))
            .ToDictionary();

    private long? _keptBytes;

    public void Add(PageResult result)
    {
        var page = result.Page!;
        ForgetKeptResponse(page.Id);
        if (result.Kind == ResultKind.LateFailure)
            database.Execute("DELETE FROM failures WHERE page = ?1", page.Id);
        foreach (var failure in result.AllFailures)
            Insert(page, failure);
        if (result.KeptResponse is { } response && _keptBytes + response.Length <= JobStore.MaxKeptBytes)
        {
            database.Execute("INSERT INTO kept_responses VALUES (?1, ?2)", page.Id, response);
            _keptBytes += KeptSizes[page.Id] = response.Length;
        }
    }

    public void ForgetKeptResponse(long page)
    {
        _keptBytes ??= KeptSizes.Values.Sum(size => (long)size);
        if (!KeptSizes.Remove(page, out var freed))
            return;

        database.Execute("DELETE FROM kept_responses WHERE page = ?1", page);
        _keptBytes -= freed;
    }

    public byte[]? FindKeptResponse(long page) =>
        KeptSizes.ContainsKey(page)
            ? database.Scalar<byte[]>("SELECT response FROM kept_responses WHERE page = ?1", page)
            : null;

    /// <summary>
    /// Removes failures and gives their requests: those of the pages named, or else of one kind, or else all.
    /// </summary>
    public IEnumerable<(QueuedRequest Request, int Failures)> Take(FailureKind? kind, IReadOnlyList<long>? pages)
    {
        const string OfKind = "SELECT DISTINCT page FROM failures WHERE kind = coalesce(?1, kind) ORDER BY page";
        pages ??= [.. database.Query(OfKind, row => row.GetInt64(0), kind?.ToString())];
        foreach (var page in pages)
        {
            var rows = database
                .Query(
                    "DELETE FROM failures WHERE page = ?1 RETURNING host, rank, request, suspicion",
                    row =>
                        (
                            Request: new QueuedRequest(page, row.GetString(0), row.GetInt64(1), row.GetBytes(2)),
                            IsSuspicion: row.GetBoolean(3)
                        ),
                    page
                )
                .ToList();
            if (rows.Count > 0)
                yield return (rows[0].Request, rows.Count(row => !row.IsSuspicion));
        }
    }

    public List<FailureGroup> Groups()
    {
        // With min(page) selected, SQLite takes url and reply from the group's first page.
        const string Query = """
            SELECT kind, cause, count(*), sum(NOT taken), url, reply, min(page) FROM failures WHERE NOT suspicion
            GROUP BY kind, cause ORDER BY count(*) DESC, cause
            """;
        return [.. database.Query(Query, ToGroup)];
    }

    public List<LostListing> LostListings()
    {
        const string Query = "SELECT listing, first_page FROM failures WHERE listing IS NOT NULL AND NOT taken";
        return [.. database.Query(Query, row => new LostListing(row.GetString(0), row.GetBoolean(1)))];
    }

    public IEnumerable<StoredFailure> All() =>
        database.Query(
            "SELECT kind, cause, message, url, referrer, taken, reply FROM failures WHERE NOT suspicion ORDER BY page",
            ToFailure
        );

    private void Insert(QueuedRequest page, StoredFailure failure)
    {
        database.Execute(
            "INSERT INTO failures VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14)",
            page.Id,
            failure.Kind.ToString(),
            failure.Cause,
            failure.Message,
            failure.Url,
            failure.Referrer,
            failure.IsHandled,
            page.Host,
            page.Rank,
            page.Data,
            failure.Reply,
            failure.Listing?.Group,
            failure.Listing?.IsFirstPage == true,
            failure.IsSuspicion
        );
    }

    private static FailureGroup ToGroup(Statement row) =>
        new(KindIn(row), row.GetString(1), row.GetInt64(2), row.GetInt64(3), row.GetString(4))
        {
            FirstReply = row[5] as string,
        };

    private static StoredFailure ToFailure(Statement row) =>
        new(KindIn(row), row.GetString(1), row.GetString(2), row.GetString(3), row[4] as string, row.GetBoolean(5))
        {
            Reply = row[6] as string,
        };

    private static FailureKind KindIn(Statement row) => Enum.Parse<FailureKind>(row.GetString(0));
}
