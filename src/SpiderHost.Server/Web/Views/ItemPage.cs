using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Server.Web.Views;

/// <summary>
/// One page of a job's items. Pages are found by item id and not by offset, so the last of a million is as quick as the
/// first.
/// </summary>
/// <param name="Rows">The items, in the order in which they were met.</param>
/// <param name="Next">The id after which the scan goes on, or null if it reached the end.</param>
internal sealed record ItemPage(List<ItemRow> Rows, long? Next)
{
    public const int MaxRows = 100;

    private const int MaxFields = 60;
    private const int MaxCellLength = 200;
    private const int SearchWindow = 2000;

    // One call reads no more than this. The dashboard calls again, and so shows the progress of a long search.
    private const long MaxScannedIds = 200_000;
    private const long MaxScannedBytes = 64 << 20;

    /// <summary>Reads from an id, which is itself left out, towards the first item or the last.</summary>
    /// <param name="read">Gives the job's items after one id and up to another.</param>
    /// <param name="last">The id of its last item.</param>
    /// <param name="from">Where to start.</param>
    /// <param name="isBackward">Whether to go towards the first item.</param>
    /// <param name="count">The most rows to give.</param>
    /// <param name="search">Which items are wanted.</param>
    public static ItemPage Read(
        Func<long, long, IEnumerable<(long Id, byte[] Json)>> read,
        long last,
        long from,
        bool isBackward,
        int count,
        ItemSearch search
    )
    {
        var start = isBackward ? Math.Clamp(from, 1, last + 1) : Math.Clamp(from, 0, last);
        var (rows, at, bytes) = (new List<ItemRow>(), start, 0L);
        bool IsAtEnd() => isBackward ? at <= 1 : at >= last;
        while (!IsAtEnd() && rows.Count < count && Math.Abs(at - start) < MaxScannedIds && bytes < MaxScannedBytes)
        {
            var wanted = count - rows.Count;
            var window = search.MatchesAll ? wanted : SearchWindow;
            var (after, upTo) = isBackward ? (Math.Max(0, at - 1 - window), at - 1) : (at, Math.Min(last, at + window));
            var matches = read(after, upTo)
                .Where(item =>
                {
                    bytes += item.Json.Length;
                    return search.Matches(item.Json);
                });
            rows.AddRange((isBackward ? matches.TakeLast(wanted).Reverse() : matches.Take(wanted)).Select(ToRow));
            var windowEnd = isBackward ? after + 1 : upTo;
            at = rows.Count == count ? rows[^1].Id : windowEnd;
        }
        return new(rows, IsAtEnd() ? null : at);
    }

    // Values go to the browser as text, since JavaScript would round a long number.
    private static ItemRow ToRow((long Id, byte[] Json) item) =>
        new(
            item.Id,
            [
                .. ((Item)PlainJson.Parse(item.Json)!)
                    .Take(MaxFields)
                    .Select(field =>
                        new[] { field.Key, Spelling.Shorten(PlainValue.ToText(field.Value), MaxCellLength) }
                    ),
            ]
        );
}

/// <summary>An item's id, and the name and the shortened value of each field.</summary>
internal sealed record ItemRow(long Id, List<string[]> Fields);
