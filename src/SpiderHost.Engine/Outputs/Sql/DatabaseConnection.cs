using System.Data.Common;
using System.Net.Sockets;
using Polly;
using Polly.Retry;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Engine.Outputs.Sql;

/// <summary>What an output has open in its database, for as long as one connection lasts.</summary>
internal sealed record OpenTable(SqlSession Sql, JobProgress Progress, SqlTable Table);

/// <summary>An output's connection to its table, which is made again when it is lost.</summary>
internal sealed class DatabaseConnection(OutputTarget target, OutputContext context) : IDisposable
{
    private readonly SqlDialect _dialect = SqlDialect.For(target, context.Connectors);
    private OpenTable? _open;

    public string TableName { get; } =
        target.Option("table").FirstOrDefault()
        ?? string.Concat(context.Spider.Select(each => char.IsLetterOrDigit(each) ? each : '_'));

    private ResiliencePipeline Retries => field ??= BuildRetries();

    public OpenTable Open()
    {
        if (_open is not null)
            return _open;
        var sql = new SqlSession(_dialect, _dialect.Open(target, context.Secrets));
        try
        {
            var catalog = new SqlCatalog(sql, TableName, context.Log);
            var progress = new JobProgress(catalog.Progress, context.JobId, catalog.Table.Name);
            string[] children = target.Option("children") is ["true" or "all"] ? ["*"] : target.Option("children");
            var table = new SqlTable(catalog.Open(catalog.Table), sql, catalog, target.Option("key"), children)
            {
                SeenAt = target.KeepsHistory ? context.Started : null,
            };
            table.OpenChildren();
            sql.CanRollBack = _dialect.CanRollBack(sql, catalog.Table);
            return _open = new(sql, progress, table);
        }
        catch
        {
            sql.Dispose();
            throw;
        }
    }

    /// <summary>Runs work that is safe to repeat, again if the connection is lost on the way.</summary>
    public T Retrying<T>(Func<OpenTable, T> work)
    {
        try
        {
            return Retries.Execute(() => work(Open()));
        }
        catch (SocketException error)
        {
            throw new IOException(error.Message, error);
        }
    }

    public void Dispose() => Interlocked.Exchange(ref _open, null)?.Sql.Dispose();

    private ResiliencePipeline BuildRetries()
    {
        var seconds = context.Settings.DatabaseRetryTime;
        var options = new RetryStrategyOptions
        {
            MaxRetryAttempts = Math.Max(1, (int)seconds),
            Delay = TimeSpan.FromSeconds(Math.Min(1, seconds)),
            ShouldHandle = attempt => new(attempt.Outcome.Exception is { } error && IsTransient(error)),
            OnRetry = retry =>
            {
                if (retry.AttemptNumber == 0)
                    context.Log.Warning(
                        "Lost {Target}, and trying again: {Cause}",
                        $"{target}",
                        retry.Outcome.Exception!.Message
                    );
                Dispose();
                return default;
            },
        };
        return new ResiliencePipelineBuilder { TimeProvider = context.Clock }
            .AddRetry(options)
            .Build();
    }

    private bool IsTransient(Exception error) =>
        error is DbException { IsTransient: true } or SocketException or IOException { InnerException: SocketException }
        || (error is DbException or IOException or InvalidOperationException && _open is not { Sql.IsOpen: true });
}
