using System.Globalization;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Engine.Outputs.Sql;

/// <summary>
/// SpiderHost's own table in a target database. It holds each job's position in each table, which moves in the same
/// transaction as the rows, and notes which tables SpiderHost made and so may change, and which are children.
/// </summary>
internal sealed class SqlProgress
{
    private const int FormatVersion = 1;
    private const string Name = "spiderhost_progress";
    private const string Owner = "(made by SpiderHost)";

    private readonly SqlSession _sql;

    public SqlProgress(SqlSession sql, string? schema)
    {
        _sql = sql;
        Table = sql.Dialect.Quote(new SqlTableName(schema, Name));

        // Asked first, because a user who may only insert cannot even try to create.
        if (sql.ColumnsOf(new(schema, Name)).Count == 0)
        {
            sql.Execute(
                $"CREATE TABLE IF NOT EXISTS {Table} (job VARCHAR(64) NOT NULL, target VARCHAR(64) NOT NULL, "
                    + "item BIGINT NOT NULL, "
                    + $"version INTEGER NOT NULL, PRIMARY KEY (job, target)){sql.Dialect.TableOptions}"
            );
        }
        if (sql.Query($"SELECT 1 FROM {Table} WHERE version > {FormatVersion}").Count > 0)
            throw new IOException($"Its table {Name} was written by a newer SpiderHost. Upgrade to write there.");
    }

    private string Table { get; }

    private string Row => $"job = {_sql.Dialect.Placeholder(1)} AND target = {_sql.Dialect.Placeholder(2)}";

    public bool Owns(string table) => Find(Owner, table) is not null;

    public void MarkOwned(string table) => Read(Owner, table);

    public void MarkChild(string parent, string child) => Read(ChildMark(parent), child);

    public IEnumerable<string> ChildrenOf(string parent)
    {
        // Earlier versions marked no children. Theirs are the tables that they made and gave no job a position in.
        var fed = Tables("job NOT LIKE '(%'");
        var unmarked = Tables($"job = '{Owner}'").Except(fed).Except(Tables("job LIKE '(child of %'"));
        string? ParentOf(string child) =>
            fed.Append(parent).Where(name => SqlNames.MayStartWith(child, $"{name}_")).MaxBy(name => name.Length);
        return Tables($"job = '{ChildMark(parent)}'").Concat(unmarked.Where(child => ParentOf(child) == parent));
    }

    public long Read(string job, string table)
    {
        if (Find(job, table) is { } position)
            return position;
        _sql.Execute(
            $"INSERT INTO {Table} VALUES ({_sql.Dialect.Placeholder(1)}, {_sql.Dialect.Placeholder(2)}, 0, "
                + $"{FormatVersion})",
            new(job),
            new(table)
        );
        return 0;
    }

    /// <summary>
    /// False if the position is not the one expected, as when a killed run's last commit landed late.
    /// </summary>
    public bool Move(string job, string table, long from, long to) =>
        _sql.Execute(
            FormattableString.Invariant($"UPDATE {Table} SET item = {to} WHERE {Row} AND item = {from}"),
            new(job),
            new(table)
        ) == 1;

    public long? Find(string job, string table) =>
        _sql.Query($"SELECT item FROM {Table} WHERE {Row}", new(job), new(table)) is [[var item]]
            ? Convert.ToInt64(item, CultureInfo.InvariantCulture)
            : null;

    private static string ChildMark(string parent) => $"(child of {Hosting.Hash.Key(parent)})";

    private List<string> Tables(string condition) =>
        _sql.Query($"SELECT DISTINCT target FROM {Table} WHERE {condition}").ConvertAll(row => $"{row[0]}");
}
