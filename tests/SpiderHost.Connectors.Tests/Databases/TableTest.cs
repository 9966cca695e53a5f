using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;

namespace SpiderHost.Connectors.Tests.Databases;

/// <summary>One server of each kind, started when it is first needed, for all the tests of tables.</summary>
[CollectionDefinition(nameof(SharedServers))]
public sealed class SharedServers : ICollectionFixture<SharedServers>, IDisposable
{
    private readonly ConcurrentDictionary<string, Task<DatabaseServer>> _servers = new();

    public Task<DatabaseServer> Get(string scheme) => _servers.GetOrAdd(scheme, DatabaseServer.Start);

    public void Dispose()
    {
        foreach (var started in _servers.Values.Where(server => server.IsCompletedSuccessfully))
            started.Result.Dispose();
    }
}

/// <summary>The base of tests that feed a table in this process. In their SQL, @t stands for its name.</summary>
[Collection(nameof(SharedServers))]
public abstract class TableTest(SharedServers servers) : TempFolder
{
    private readonly List<FedOutput> _outputs = [];
    private DatabaseServer _server;

    public static TheoryData<string> Schemes => ["sqlite", "postgres", "mysql"];

    protected string Table { get; } = $"t{Guid.NewGuid():N}"[..12];

    protected async Task Use(string scheme, string setup = null)
    {
        _server = scheme == "sqlite" ? null : await servers.Get(scheme);
        if (setup is not null)
            await Query(setup);
    }

    protected async Task<string[]> Query(string sql)
    {
        sql = sql.Replace("@t", Table);
        if (_server is not null)
            return await _server.Query(sql);

        using var connection = new SqliteConnection($"Data Source={this["out.sqlite"]};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        using var reader = command.ExecuteReader();
        var rows = new List<string>();
        string Cell(int column) => reader.IsDBNull(column) ? "NULL" : reader.GetString(column);
        while (reader.Read())
            rows.Add(string.Join('|', Enumerable.Range(0, reader.FieldCount).Select(Cell)));
        return [.. rows];
    }

    /// <summary>Starts a new job, and closes the one before.</summary>
    private protected FedOutput Open(string options = "", bool replaces = false, bool keepsTrustedResults = false)
    {
        _outputs.LastOrDefault()?.Dispose();
        options = (options.Contains("table=") ? options : $"table=@t&{options}").Replace("@t", Table);
        _outputs.Add(new($"{_server?.Url ?? this["out.sqlite"]}?{options}", this, replaces, keepsTrustedResults));
        return _outputs[^1];
    }

    protected static string Fields(int count, string value) =>
        $"{{{string.Join(',', Enumerable.Range(0, count).Select(n => $"'f{n}':{value}"))}}}";

    protected override void Cleanup() => _outputs.LastOrDefault()?.Dispose();
}
