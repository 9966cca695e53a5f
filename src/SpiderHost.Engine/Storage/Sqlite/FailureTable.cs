using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Storage.Sqlite;

/// <summary>The job's failed requests, and the responses kept for those whose callback threw.</summary>
internal sealed class FailureTable(Database database)
{
    private Dictionary<long, int> KeptSizes =>
        field ??= database
            .Query("SELECT page, length(response) FROM kept_responses", row => (row.GetInt64(0), row.GetInt32(1)))
            .ToDictionary();

    private long? _keptBytes;

    public void Add(PageResult result)
    {
        var page = result.Page!;
        _keptBytes ??= KeptSizes.Values.Sum(size => (long)size);
        if (KeptSizes.Remove(page.Id, out var freed))
        {
            database.Execute("DELETE FROM kept_responses WHERE page = ?1", page.Id);
            _keptBytes -= freed;
        }
        if (result.Failure is not { } failure)
            return;

        database.Execute(
            "REPLACE INTO failures VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)",
            page.Id,
            failure.Kind.ToString(),
            failure.Cause,
            failure.Message,
            failure.Url,
            failure.Referrer,
            failure.IsTaken,
            page.Host,
            page.Rank,
            page.Data
        );
        if (result.KeptResponse is { } response && _keptBytes + response.Length <= JobStore.MaxKeptBytes)
        {
            database.Execute("INSERT INTO kept_responses VALUES (?1, ?2)", page.Id, response);
            _keptBytes += KeptSizes[page.Id] = response.Length;
        }
    }

    public byte[]? FindKeptResponse(long page) =>
        KeptSizes.ContainsKey(page)
            ? database.Scalar<byte[]>("SELECT response FROM kept_responses WHERE page = ?1", page)
            : null;

    /// <summary>
    /// Takes failures out, as the requests that they were: all, or those of one kind, or of those the ones named.
    /// </summary>
    public IEnumerable<QueuedRequest> Take(FailureKind? kind, IReadOnlyList<long>? pages)
    {
        foreach (
            var page in pages
                ??
                [
                    .. database.Query(
                        "SELECT page FROM failures WHERE kind = coalesce(?1, kind)",
                        row => row.GetInt64(0),
                        kind?.ToString()
                    ),
                ]
        )
        {
            var taken = database
                .Query(
                    "DELETE FROM failures WHERE page = ?1 RETURNING host, rank, request",
                    row => new QueuedRequest(page, row.GetString(0), row.GetInt64(1), (byte[])row[2]),
                    page
                )
                .ToList();
            foreach (var request in taken)
                yield return request;
        }
    }

    public List<FailureGroup> Groups() =>
        [
            .. database.Query(
                "SELECT kind, cause, count(*), sum(NOT taken), url, min(page) FROM failures GROUP BY kind, "
                    + "cause ORDER BY count(*) DESC, cause",
                row => new FailureGroup(
                    Enum.Parse<FailureKind>(row.GetString(0)),
                    row.GetString(1),
                    row.GetInt64(2),
                    row.GetInt64(3),
                    row.GetString(4)
                )
            ),
        ];

    public IEnumerable<StoredFailure> All() =>
        database.Query(
            "SELECT kind, cause, message, url, referrer, taken FROM failures ORDER BY page",
            row => new StoredFailure(
                Enum.Parse<FailureKind>(row.GetString(0)),
                row.GetString(1),
                row.GetString(2),
                row.GetString(3),
                row[4] as string,
                row.GetBoolean(5)
            )
        );
}
