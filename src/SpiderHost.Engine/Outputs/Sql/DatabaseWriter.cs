using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Outputs.Sql;

/// <summary>
/// A table in a database. Its position is kept there, so a batch and the mark that it was written land together.
/// </summary>
internal sealed class DatabaseWriter : ItemWriter
{
    private readonly OutputTarget _target;
    private readonly OutputContext _context;
    private readonly DatabaseConnection _connection;
    private readonly RefusalLimit _limit;
    private readonly IDisposable? _lock;
    private readonly bool _hadRows;
    private long _position;

    public DatabaseWriter(OutputTarget target, OutputContext context)
    {
        (_target, _context) = (target, context);
        _connection = new DatabaseConnection(target, context);

        // Runs may add to one SQLite table at once, but one that replaces it would take the other's rows.
        if (target is { Replaces: true, IsUrl: false })
            _lock = FileLock.Take(target.Path, part: Hash.Key(SqlNames.Of(_connection.TableName)));
        try
        {
            var (_, progress, table) = _connection.Open();
            (_position, _hadRows) = (progress.Position, target.Replaces && table.HasRows);
            Refused = new RefusedItems(target, context);
            _limit = new RefusalLimit(Refused, earlierItems: _position);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public override long Position => _position;

    public override RefusedItems Refused { get; }

    /// <summary>The table has an earlier result, which stays until the run is known to be trusted.</summary>
    private bool GuardsOldRows => _hadRows && _position == 0 && _context.KeepsTrustedResults();

    public override void CatchUp(ItemSource source, long lastId) => CatchUp(source, lastId, hasEnded: false);

    public override void Complete(ItemSource source, long lastId, bool isTrusted)
    {
        CatchUp(source, lastId, hasEnded: true);
        IsWithheld = _connection.Retrying(open =>
        {
            var (_, progress, table) = open;
            _position = progress.Position;
            if (!isTrusted)
                return _position < lastId || progress.HeldAfter is not null;

            if (_position == 0 && _target.Replaces)
                ReplaceAll(open, source.CurrentOnly(), lastId);
            else if (lastId == 0)
                Write([], 0);
            WriteHeldRows(open, source.CurrentOnly());
            if (_target.KeepsHistory && _context.Changes() is { } changes)
            {
                table.MarkSeen(changes.UnreadRecords);
                table.MarkRemoved(changes.Removed);
            }

            table.Finish();
            return false;
        });
    }

    public override void Write(IReadOnlyList<StoredItem> items, long lastId)
    {
        var open = _connection.Open();
        var (sql, progress, table) = open;

        // An item that is removed within the batch need not be written at all, and a refused one has no row.
        var removedIds = items.Select(item => item.Removes).OfType<long>().ToHashSet();
        var added = items.Where(item => item.Removes is null && !removedIds.Contains(item.Id)).ToList();
        var removed = items
            .Where(item => item.Removes is { } id && id <= progress.Position && !Refused.Contains(id))
            .Select(SqlRow.Of)
            .ToList();
        var unfit = new List<Refusal>();
        var rows = table.Prepare(added.ConvertAll(SqlRow.Of), unfit, removed);
        table.EnsureKeys(rows, isFirstBatch: progress.Position == 0);
        if (removed.Count > 0 && !table.AllowsDeleting())
        {
            _context.ReportStaleItems();
            removed.Clear();
        }

        Commit(open, lastId, refusals =>
        {
            if (_target.Replaces && progress.Position == 0)
                table.DeleteAll();
            if (!table.TryDelete(removed, rows))
                _context.ReportStaleItems();
            var (holdsBlanks, hasHeld) = (!_target.Replaces && _context.KeepsTrustedResults(), false);
            refusals.AddRange([.. unfit, .. WriteRows(sql, rows, some => hasHeld |= table.Write(some, holdsBlanks))]);
            if (hasHeld)
                progress.HeldAfter ??= progress.Position;
            return added.Count;
        });
        if (_position == lastId)
            Refused.Forget(removedIds.Contains);
    }

    public override void Dispose()
    {
        _connection.Dispose();
        _lock?.Dispose();
        base.Dispose();
    }

    private static List<Refusal> WriteRows(SqlSession sql, List<SqlRow> rows, Action<List<SqlRow>> write) =>
        sql.WriteAccepted(rows, write).ConvertAll(each => new Refusal(each.Row.Stored, each.Reason));

    private void CatchUp(ItemSource source, long lastId, bool hasEnded)
    {
        // The position is read again with each new connection, so each batch is taken from there.
        while (_limit.ShouldOffer(lastId, hasEnded) && _position < lastId && !GuardsOldRows)
        {
            _position = _connection.Retrying(open =>
            {
                var from = open.Progress.Position;
                if (source.Batches(from, lastId).FirstOrDefault() is ({ } items, var batchEnd))
                    Write(items, batchEnd);
                else if (from < lastId)
                    throw new InvalidDataException($"The job has lost its items after number {from}.");
                return open.Progress.Position;
            });
        }
    }

    /// <summary>
    /// Moves the position in one transaction with the work, which adds its refusals to a list and gives how many items
    /// it offered.
    /// </summary>
    private void Commit(OpenTable open, long lastId, Func<List<Refusal>, long> work)
    {
        var (sql, progress, _) = open;
        var offered = 0L;
        var isCommitted = sql.InTransaction(() =>
        {
            if (!progress.MoveTo(lastId))
                return false;

            // These were set aside by a transaction that did not commit.
            Refused.Forget(id => id > progress.Position);
            var refusals = new List<Refusal>();
            offered = work(refusals);
            var hasLastingRows = !sql.CanRollBack && refusals.Count < offered;
            if (!hasLastingRows && !_limit.Allows(refusals, offered, lastId))
                return false;
            Refused.SetAside(refusals);
            return true;
        });
        _limit.Count(isCommitted ? offered : 0);
        progress.Refresh();
        _position = progress.Position;
    }

    /// <summary>Swaps the old rows for the new ones in one transaction.</summary>
    private void ReplaceAll(OpenTable open, ItemSource source, long lastId)
    {
        var (sql, _, table) = open;
        var batches = source
            .Batches(0, lastId)
            .DefaultIfEmpty(([], 0))
            .Select(each => each.Item1.ConvertAll(SqlRow.Of));

        // A first pass makes all the columns, because some databases commit at each change of a table.
        var unfit = new List<Refusal>();
        foreach (var (index, rows) in batches.Index())
            table.EnsureKeys(table.Prepare(rows, unfit), isFirstBatch: index == 0);
        var unfitIds = unfit.Select(refusal => refusal.Item.Id).ToHashSet();

        Commit(open, lastId, refusals =>
        {
            table.DeleteAll();
            refusals.AddRange(unfit);
            var offered = 0L;
            foreach (var rows in batches)
            {
                offered += rows.Count;
                var fitting = table.Prepare(rows.FindAll(row => !unfitIds.Contains(row.Stored.Id)), refusals);
                refusals.AddRange(WriteRows(sql, fitting, some => table.Write(some)));
            }

            return offered;
        });
    }

    /// <summary>
    /// Writes the rows that were held back, and any later ones with their keys, so that the last still wins.
    /// </summary>
    private void WriteHeldRows(OpenTable open, ItemSource source)
    {
        var (sql, progress, table) = open;
        if (progress.HeldAfter is not { } afterId)
            return;

        var writtenKeys = new HashSet<string?>();
        void WriteIfHeld(SqlRow row)
        {
            if (!writtenKeys.Contains(table.KeyOf(row.Item)) && !table.WouldBlank(row))
                return;
            writtenKeys.Add(table.KeyOf(row.Item));
            table.Write([row]);
        }

        foreach (var (items, _) in source.Batches(afterId, _position))
        {
            var rows = table.Prepare([.. items.Where(item => !Refused.Contains(item.Id)).Select(SqlRow.Of)], []);
            sql.InTransaction(() =>
            {
                Refused.SetAside(WriteRows(sql, rows, some => some.ForEach(WriteIfHeld)));
                return true;
            });
        }

        progress.HeldAfter = null;
    }
}
