using System.Data.Common;
using Polly;
using Polly.Retry;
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
    private readonly SqlDialect _dialect;
    private readonly string _name;
    private readonly ResiliencePipeline _reconnecting;
    private (SqlSession Sql, SqlProgress Progress, SqlTable Table)? _open;
    private readonly IDisposable? _lock;
    private long _position;
    private bool _hadRows;

    public DatabaseWriter(OutputTarget target, OutputContext context)
    {
        (_target, _context, _dialect) = (target, context, SqlDialect.For(target, context.Connectors));
        _name = SqlNames.Of(
            target.Option("table").FirstOrDefault()
                ?? string.Concat(context.Spider.Select(each => char.IsLetterOrDigit(each) ? each : '_'))
        );
        _reconnecting = BuildReconnectPipeline();

        // Runs may add to one SQLite table at once, but one that replaces it would take the other's rows.
        _lock = target is { Replaces: true, IsUrl: false } ? FileLock.Take(target.Path, part: Hash.Key(_name)) : null;
        try
        {
            Connect();
        }
        catch
        {
            _lock?.Dispose();
            throw;
        }
    }

    public override long Position => _position;

    /// <summary>The table has an earlier result, which stays until the run is known to be trusted.</summary>
    private bool GuardsOldRows => _hadRows && _position == 0 && _context.KeepsTrustedResults();

    public override void CatchUp(ItemSource source, long lastId)
    {
        if (GuardsOldRows)
            return;

        // The position is read again with each new connection, so each batch is taken from there.
        while (_position < lastId)
        {
            _reconnecting.Execute(() =>
            {
                Connect();
                foreach (var (items, batchEnd) in source.Batches(_position, lastId).Take(1))
                    Write(items, batchEnd);
            });
        }
    }

    public override void Complete(ItemSource source, long lastId, bool isTrusted)
    {
        CatchUp(source, lastId);
        _reconnecting.Execute(() =>
        {
            var (_, progress, table) = Connect();
            if (!isTrusted)
            {
                IsWithheld = _position < lastId || progress.HeldAfter(_context.JobId, _name) is not null;
                return;
            }

            if (_position == 0 && _target.Replaces)
                ReplaceAll(source.CurrentOnly(), lastId);
            else if (lastId == 0)
                Write([], 0);
            WriteHeldRows(source.CurrentOnly());
            if (_target.KeepsHistory && _context.Changes() is { } changes)
            {
                table.MarkSeen(changes.UnreadRecords);
                table.MarkRemoved(changes.Removed);
            }

            table.Finish();
        });
    }

    public override void Write(IReadOnlyList<StoredItem> items, long lastId)
    {
        var (sql, progress, table) = Connect();

        // An item that is removed within the batch need not be written at all.
        var removedIds = items.Select(item => item.Removes).OfType<long>().ToHashSet();
        var rows = items
            .Where(item => item.Removes is null && !removedIds.Contains(item.Id))
            .Select(SqlRow.Of)
            .ToList();
        var removed = items.Where(item => item.Removes <= _position).Select(item => item.ToItem()).ToList();
        table.Prepare([.. rows.Select(row => row.Item), .. removed]);
        if (removed.Count > 0 && !table.AllowsDeleting())
        {
            _context.ReportStaleItems();
            removed.Clear();
        }

        sql.InTransaction(() =>
        {
            if (!progress.Move(_context.JobId, _name, _position, lastId))
                return false;
            if (_target.Replaces && _position == 0)
                table.DeleteAll();
            Delete(table, removed, rows);
            var hasHeld = table.Write(rows, holdsBlanks: !_target.Replaces && _context.KeepsTrustedResults());
            if (hasHeld && progress.HeldAfter(_context.JobId, _name) is null)
                progress.SetHeldAfter(_context.JobId, _name, _position);
            return true;
        });
        _position = progress.Read(_context.JobId, _name);
    }

    public override void Dispose()
    {
        Disconnect();
        _lock?.Dispose();
        base.Dispose();
    }

    private void Delete(SqlTable table, List<Item> removed, List<SqlRow> added)
    {
        if (removed.Count == 0)
            return;

        // A row that is about to be updated stays. Another with a key may hold values that are not this item's.
        var addedKeys = added.Select(row => table.KeyOf(row.Item)).OfType<string>().ToHashSet();
        foreach (var item in removed)
        {
            var key = table.KeyOf(item);
            if (key is not null && addedKeys.Contains(key))
                continue;
            if (!table.TryDelete(item) && key is null)
                _context.ReportStaleItems();
        }
    }

    /// <summary>Swaps the old rows for the new ones in one transaction.</summary>
    private void ReplaceAll(ItemSource source, long lastId)
    {
        var (sql, progress, table) = Connect();
        IEnumerable<List<SqlRow>> PreparedBatches()
        {
            foreach (var (items, _) in source.Batches(0, lastId).DefaultIfEmpty(([], 0)))
            {
                var rows = items.ConvertAll(SqlRow.Of);
                table.Prepare(rows.ConvertAll(row => row.Item));
                yield return rows;
            }
        }

        // A first pass makes all the columns, because some databases commit at each change of a table.
        _ = PreparedBatches().Count();
        sql.InTransaction(() =>
        {
            if (!progress.Move(_context.JobId, _name, 0, lastId))
                return false;
            table.DeleteAll();
            foreach (var rows in PreparedBatches())
                table.Write(rows);
            return true;
        });
        _position = progress.Read(_context.JobId, _name);
    }

    /// <summary>
    /// Writes the rows that were held back, and any later ones with their keys, so that the last still wins.
    /// </summary>
    private void WriteHeldRows(ItemSource source)
    {
        var (sql, progress, table) = Connect();
        if (progress.HeldAfter(_context.JobId, _name) is not { } afterId)
            return;
        var writtenKeys = new HashSet<string?>();
        foreach (var (items, _) in source.Batches(afterId, _position))
        {
            var rows = items.ConvertAll(SqlRow.Of);
            table.Prepare(rows.ConvertAll(row => row.Item));
            sql.InTransaction(() =>
            {
                foreach (
                    var row in rows.Where(row => writtenKeys.Contains(table.KeyOf(row.Item)) || table.WouldBlank(row))
                )
                {
                    writtenKeys.Add(table.KeyOf(row.Item));
                    table.Write([row]);
                }

                return true;
            });
        }

        progress.SetHeldAfter(_context.JobId, _name, null);
    }

    private ResiliencePipeline BuildReconnectPipeline()
    {
        var seconds = _context.Settings.DatabaseRetryTime;
        var options = new RetryStrategyOptions
        {
            MaxRetryAttempts = Math.Max(1, (int)seconds),
            Delay = TimeSpan.FromSeconds(Math.Min(1, seconds)),
            ShouldHandle = attempt => new(attempt.Outcome.Exception is { } error && IsTransient(error)),
            OnRetry = retry =>
            {
                if (retry.AttemptNumber == 0)
                    _context.Log.Warning(
                        "Lost {Target}, and trying again: {Cause}",
                        $"{_target}",
                        retry.Outcome.Exception!.Message
                    );
                Disconnect();
                return default;
            },
        };
        return new ResiliencePipelineBuilder { TimeProvider = _context.Clock }
            .AddRetry(options)
            .Build();
    }

    private void Disconnect()
    {
        _open?.Sql.Dispose();
        _open = null;
    }

    private bool IsTransient(Exception error) =>
        error is DbException { IsTransient: true }
        || (error is DbException or IOException or InvalidOperationException && _open is not { Sql.IsOpen: true });

    private (SqlSession Sql, SqlProgress Progress, SqlTable Table) Connect()
    {
        if (_open is { } open)
            return open;
        var sql = new SqlSession(_dialect, _dialect.Open(_target, _context.Secrets));
        try
        {
            var progress = new SqlProgress(sql);
            SqlSchema OpenSchema(string name) => new(name, sql, progress, _context.Log);
            _position = progress.Read(_context.JobId, _name);
            string[] children = _target.Option("children") is ["true" or "all"] ? ["*"] : _target.Option("children");
            var table = new SqlTable(OpenSchema(_name), sql, OpenSchema, _target.Option("key"), children)
            {
                SeenAt = _target.KeepsHistory ? _context.Started : null,
            };
            _hadRows = _target.Replaces && table.HasRows;
            _open = (sql, progress, table);
            return _open.Value;
        }
        catch
        {
            sql.Dispose();
            throw;
        }
    }
}
