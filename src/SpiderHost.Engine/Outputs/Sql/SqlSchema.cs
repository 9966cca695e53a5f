using System.Globalization;
using Serilog;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Engine.Outputs.Sql;

internal sealed record SqlColumn(string Name, ColumnKind Kind);

/// <summary>
/// One table's columns. A table that SpiderHost made grows to fit the items; one that the user made is never changed.
/// </summary>
internal sealed class SqlSchema
{
    public const string SerialName = "row_id";

    private readonly SqlSession _sql;
    private readonly SqlProgress _progress;
    private readonly ILogger _log;
    private readonly HashSet<string> _leftOut = [];
    private List<SqlColumn> _columns = [];
    private List<string> _onlyNull = [];
    private bool _hasIndex;

    public SqlSchema(string name, SqlSession sql, SqlProgress progress, ILogger log)
    {
        (Name, _sql, _progress, _log) = (name, sql, progress, log);
        Load();
        IsOwn = !Exists || (Serial == SerialName && progress.Owns(name));
    }

    public string Name { get; }

    public string Quoted => _sql.Dialect.Quote(Name);

    public IReadOnlyList<SqlColumn> Columns => _columns;

    public bool Exists => _columns.Count > 0;

    public bool IsOwn { get; }

    /// <summary>The key column that counts up by itself, if there is one.</summary>
    public string? Serial { get; private set; }

    private string IndexName => $"spiderhost_key_{Hosting.Hash.Key(Name)}";

    /// <summary>
    /// Gives the column of each field, making and widening columns as needed. A field that has only nulls needs none
    /// yet.
    /// </summary>
    public Dictionary<string, SqlColumn> Fit(OrderedDictionary<string, ColumnKind> fields)
    {
        if (!Exists)
        {
            _progress.MarkOwned(Name);
            _sql.Execute(
                $"CREATE TABLE IF NOT EXISTS {Quoted} ({SerialName} "
                    + $"{_sql.Dialect.SerialType}){_sql.Dialect.TableOptions}"
            );
            Load();
        }
        var fitted = new Dictionary<string, SqlColumn>();
        foreach (var (field, kind) in fields)
        {
            if (Fit(field, kind, fields.Keys) is { } column)
                fitted[field] = column;
        }
        _onlyNull = IsOwn ? [.. _onlyNull.Union(fields.Keys).Except(fitted.Keys)] : [];
        return fitted;
    }

    /// <summary>
    /// Gives a text column to each field that has had only nulls, so that the table has the items' whole shape.
    /// </summary>
    public void AddEmptyColumns() => Fit(new(_onlyNull.Select(field => KeyValuePair.Create(field, ColumnKind.Text))));

    /// <summary>Makes lookups by these columns fast, in a table that SpiderHost made.</summary>
    public void Index(IEnumerable<SqlColumn> columns)
    {
        if (IsOwn && !_hasIndex)
            _sql.Dialect.CreateIndex(
                _sql,
                IndexName,
                Quoted,
                columns.Select(column => (_sql.Dialect.Quote(column.Name), column.Kind))
            );
        _hasIndex = true;
    }

    private SqlColumn? Fit(string field, ColumnKind kind, IEnumerable<string> allFields)
    {
        // Most databases take Name and name for one column, so where both are fields the later gets a name of its own.
        var name = SqlNames.Of(field);
        var near = _columns.Find(column => column.Name == name)
            ?? _columns.Find(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        var isTaken =
            near is not null
            && ((IsOwn && near.Name == Serial) || (near.Name != field && allFields.Contains(near.Name)));
        var found = _columns.Find(column => column.Name == SqlNames.Distinct(field)) ?? (isTaken ? null : near);
        if (!IsOwn)
        {
            if (found is null && kind != ColumnKind.Unknown && _leftOut.Add(field))
                _log.Warning(
                    "The table {Table} has no column {Field}, so that field is left out. "
                        + "SpiderHost changes only tables that it made.",
                    Name,
                    field
                );
            return found is null ? null : found with { Kind = ColumnKind.Unknown };
        }
        if (
            kind == ColumnKind.Unknown
            || (found is not null && (found.Kind == ColumnKind.Unknown || found.Kind.Widen(kind) == found.Kind))
        )
            return found;

        if (found is null)
            return AddColumn(new SqlColumn(isTaken ? SqlNames.Distinct(field) : name, kind));
        return WidenColumn(found, found.Kind.Widen(kind));
    }

    private SqlColumn AddColumn(SqlColumn column)
    {
        var dialect = _sql.Dialect;
        _sql.Execute($"ALTER TABLE {Quoted} ADD COLUMN {dialect.Quote(column.Name)} {dialect.TypeOf(column.Kind)}");
        _columns.Add(column);
        return column;
    }

    private SqlColumn WidenColumn(SqlColumn column, ColumnKind kind)
    {
        // Not every database can change a column that is in an index. The index is made again when next needed.
        var dialect = _sql.Dialect;
        dialect.DropIndex(_sql, IndexName, Quoted);
        _hasIndex = false;
        foreach (var statement in dialect.Widen(Quoted, dialect.Quote(column.Name), column.Kind, kind))
            _sql.Execute(statement);
        _columns.Remove(column);
        _columns.Add(column with { Kind = kind });
        return _columns[^1];
    }

    private void Load()
    {
        var rows = _sql.Query(_sql.Dialect.ColumnsQuery, new SqlValue(Name));
        _columns = rows.ConvertAll(row => new SqlColumn(
            $"{row[0]}",
            Enum.GetValues<ColumnKind>()
                .Reverse()
                .FirstOrDefault(kind =>
                    kind != ColumnKind.Unknown
                    && _sql.Dialect.TypeOf(kind).Equals($"{row[1]}", StringComparison.OrdinalIgnoreCase)
                )
        ));
        Serial = rows.Find(row => Convert.ToBoolean(row[2], CultureInfo.InvariantCulture))?[0].ToString();
    }
}
