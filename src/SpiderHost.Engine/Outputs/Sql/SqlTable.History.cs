using System.Globalization;

namespace SpiderHost.Engine.Outputs.Sql;

// The columns that history=true adds.
internal sealed partial class SqlTable
{
    private const string FirstSeen = "first_seen";
    private const string LastSeen = "last_seen";
    private const string RemovedAt = "removed_at";

    /// <summary>The time to note in the rows; null if the table keeps no history.</summary>
    public DateTimeOffset? SeenAt { get; init; }

    private string? Stamp => SeenAt?.UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ssZ", CultureInfo.InvariantCulture);

    public void MarkSeen(IEnumerable<Item> records) => Mark(records, LastSeen);

    public void MarkRemoved(IEnumerable<Item> records) => Mark(records, RemovedAt);

    private bool IsStamp(string field) => SeenAt is not null && field is FirstSeen or LastSeen or RemovedAt;

    private SqlRow Stamped(SqlRow row) =>
        SeenAt is null
            ? row
            : row with
            {
                Item = new Item(row.Item)
                {
                    [FirstSeen] = Stamp,
                    [LastSeen] = Stamp,
                    [RemovedAt] = null,
                },
            };

    private IEnumerable<Item> WithStampColumns(IReadOnlyList<Item> items) =>
        SeenAt is null || items.Count == 0
            ? items
            : items.Append(
                new Item
                {
                    [FirstSeen] = Stamp,
                    [LastSeen] = Stamp,
                    [RemovedAt] = Stamp,
                }
            );

    private void Mark(IEnumerable<Item> records, string column)
    {
        var known = records
            .Where(record => KeyOf(record) is not null)
            .Select(record => new Item(record.Where(field => keys.Contains(field.Key))) { [column] = Stamp });
        foreach (var batch in known.Chunk(ValuesPerStatement))
        {
            Fit(batch);
            if (!_columns.ContainsKey(column))
                return;

            // A key that the table refuses has no row to mark.
            sql.InTransaction(() =>
            {
                sql.WriteAccepted([.. batch], (List<Item> some) => some.ForEach(record => Update(record, [column])));
                return true;
            });
        }
    }
}
