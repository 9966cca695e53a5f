using System.Data.Common;
using Polly;
using Polly.Retry;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;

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
    private long _position;

    public DatabaseWriter(OutputTarget target, OutputContext context)
    {
        (_target, _context, _dialect) = (target, context, SqlDialect.For(target, context.Connectors));
        _name = SqlNames.Of(
            target.Option("table").FirstOrDefault()
                ?? string.Concat(context.Spider.Select(each => char.IsLetterOrDigit(each) ? each : '_'))
        );
        _reconnecting = BuildReconnectPipeline();
        Connect();
    }

    public override long Position => _position;

    public override void CatchUp(ItemSource source, long lastId)
    {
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
        if (isTrusted && lastId == 0)
            _reconnecting.Execute(() => Write([], 0));
        if (isTrusted)
            _reconnecting.Execute(() => Connect().Table.Finish());
    }

    public override void Write(IReadOnlyList<StoredItem> items, long lastId)
    {
        var (sql, progress, table) = Connect();
        var rows = items.Select(item => item.ToItem()).ToList();
        table.Prepare(rows);
        sql.InTransaction(() =>
        {
            if (!progress.Move(_context.JobId, _name, _position, lastId))
                return false;
            if (_target.Replaces && _position == 0)
                table.DeleteAll();
            table.Write(rows);
            return true;
        });
        _position = progress.Read(_context.JobId, _name);
    }

    public override void Dispose()
    {
        Disconnect();
        base.Dispose();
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
            var table = new SqlTable(OpenSchema(_name), sql, OpenSchema, _target.Option("key"), children);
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
