using System.Runtime.InteropServices;
using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Storage.Sqlite;

/// <summary>
/// Which page each line of a listing led to. When the listing is read again, a line with new values runs as that same
/// page, so its items replace the earlier ones. The table is read only then.
/// </summary>
internal sealed class LineTable(Database database)
{
    private readonly List<Line> _unsaved = [];
    private Dictionary<ulong, List<Line>>? _byPlace;

    // A page that one listing page has given new values in this run is not for another to take.
    private readonly Dictionary<long, long> _takers = [];

    public void Add(LineMark mark, long listing, long page)
    {
        var line = new Line(mark, listing, page);
        _unsaved.Add(line);
        if (_byPlace is not null)
            Index(_byPlace, line);
    }

    /// <summary>
    /// The page that a line led to before, and whether its values have changed. Lines move between a listing's pages,
    /// so that of another will do. Null for a line that is new.
    /// </summary>
    public (long Page, bool HasChanged)? TakeOver(LineMark mark, long listing)
    {
        var earlier = (_byPlace ??= Load()).GetValueOrDefault(mark.Place) ?? [];
        if (earlier.FindIndex(line => line.Mark == mark) is >= 0 and var same)
            return (earlier[same].Page, false);

        foreach (var line in earlier.OrderBy(line => line.Listing != listing))
        {
            if (_takers.GetValueOrDefault(line.Page, listing) != listing)
                continue;

            _takers[line.Page] = listing;
            Add(mark, listing, line.Page);
            return (line.Page, true);
        }

        return null;
    }

    public void Save()
    {
        if (_unsaved.Count > 0)
            database.Execute(
                "INSERT INTO lines (lines) VALUES (?1)",
                MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_unsaved)).ToArray()
            );

        _unsaved.Clear();
    }

    private static void Index(Dictionary<ulong, List<Line>> byPlace, Line line)
    {
        var lines = CollectionsMarshal.GetValueRefOrAddDefault(byPlace, line.Mark.Place, out _) ??= new(capacity: 1);
        lines.RemoveAll(each => each.Page == line.Page);
        lines.Add(line);
    }

    private Dictionary<ulong, List<Line>> Load()
    {
        Save();
        var byPlace = new Dictionary<ulong, List<Line>>();
        foreach (var block in database.Query("SELECT lines FROM lines ORDER BY id", row => row.GetBytes(0)))
        {
            foreach (var line in MemoryMarshal.Cast<byte, Line>(block))
                Index(byPlace, line);
        }

        return byPlace;
    }

    private readonly record struct Line(LineMark Mark, long Listing, long Page);
}
