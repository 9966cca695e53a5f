using System.Data.Common;
using System.Globalization;
using System.Text.RegularExpressions;
using Serilog;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Engine.Outputs.Sql;

/// <summary>
/// One table's columns. A table that SpiderHost made grows to fit the items; one that the user made is never changed.
/// </summary>
internal sealed partial class SqlSchema
{
    public const string SerialName = "row_id";

    // Text comes before JSON, because some databases have one type for both.
    private static readonly ColumnKind[] StoredKinds =
    [
        ColumnKind.Text,
        ColumnKind.Json,
        ColumnKind.Date,
        ColumnKind.Number,
        ColumnKind.Integer,
        ColumnKind.Boolean,
    ];

    private readonly SqlTableName _table;
    private readonly SqlSession _sql;
    private readonly SqlProgress _progress;
    private readonly ILogger _log;
    private readonly HashSet<string> _leftOut = [];

    // The columns that have been fitted to long integers, which may not have been written yet.
    private readonly HashSet<string> _longIntegers = [];
    private List<SqlColumn> _columns = [];
    private List<string> _onlyNull = [];
    private List<string>? _indexed;

    public SqlSchema(SqlTableName table, SqlSession sql, SqlProgress progress, ILogger log)
    {
        (_table, _sql, _progress, _log) = (table, sql, progress, log);
        var rows = sql.ColumnsOf(table);
        IsOwn = rows.Count == 0 || (SerialIn(rows) == SerialName && progress.Owns(Name));
        Load(rows);
    }

    public string Name => _table.Name;

    public string Quoted => _sql.Dialect.Quote(_table);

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
            Load(_sql.ColumnsOf(_table));
        }
        if (IsOwn)
            EnsureRoomFor(fields);

        var used = new HashSet<string>();
        var fitted = new Dictionary<string, SqlColumn>();
        foreach (var (field, kind) in fields)
        {
            if (
                Fit(field, kind, name => used.Contains(name) || (name != field && fields.ContainsKey(name)))
                is not { } column
            )
                continue;
            fitted[field] = column;
            used.Add(column.Name);
            if (kind == ColumnKind.LongInteger)
                _longIntegers.Add(column.Name);
        }
        _onlyNull = IsOwn ? [.. _onlyNull.Union(fields.Keys).Except(fitted.Keys)] : [];
        return fitted;
    }

    /// <summary>
    /// Gives a text column to each field that has had only nulls, so that the table has the items' whole shape.
    /// </summary>
    public void AddEmptyColumns() =>
        _sql.Attempt(() => Fit(new(_onlyNull.Select(field => KeyValuePair.Create(field, ColumnKind.Text)))));

    /// <summary>Makes lookups by these columns fast, in a table that SpiderHost made.</summary>
    public void Index(List<SqlColumn> columns)
    {
        if (IsOwn && _indexed is null)
            _sql.Dialect.CreateIndex(_sql, IndexName, _table, columns);
        _indexed = [.. columns.Select(column => column.Name)];
    }

    // Checked first, so that an item with too many fields does not use up the columns that other items need.
    private void EnsureRoomFor(OrderedDictionary<string, ColumnKind> fields)
    {
        var names = _columns.Select(column => column.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var needed =
            _columns.Count
            + fields.Count(field =>
                field.Value != ColumnKind.Unknown
                && !names.Contains(SqlNames.Of(field.Key))
                && !names.Contains(SqlNames.Distinct(field.Key))
            );
        if (needed > _sql.Dialect.MaxColumns)
            throw new RefusedException(
                $"The table {Name} would need {needed} columns, and the limit is {_sql.Dialect.MaxColumns}. "
                    + SqlDialect.TooWideAdvice
            );
    }

    private SqlColumn? Fit(string field, ColumnKind kind, Func<string, bool> isOfOtherField)
    {
        // Most databases take Name and name for one column, so where both are fields the later gets a name of its own.
        var name = SqlNames.Of(field);
        var near = _columns.Find(column => column.Name == name)
            ?? _columns.Find(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        var isTaken = near is not null && ((IsOwn && near.Name == Serial) || isOfOtherField(near.Name));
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
            return found;
        }

        if (kind == ColumnKind.Unknown || found is { Kind: ColumnKind.Unknown })
            return found;
        if (found is null)
            return AddColumn(
                field,
                new SqlColumn(isTaken ? SqlNames.Distinct(field) : name, _sql.Dialect.KindFor(kind))
            );

        var wider = found.Kind.Widen(kind);
        if (found.Kind == ColumnKind.Integer && wider == ColumnKind.Number && HasLongIntegers(found))
            wider = ColumnKind.LongNumber;
        wider = _sql.Dialect.KindFor(wider);
        return wider == found.Kind ? found : WidenColumn(found, wider);
    }

    private bool HasLongIntegers(SqlColumn column)
    {
        var range = FormattableString.Invariant($"-{ColumnKinds.MaxExactInDouble} AND {ColumnKinds.MaxExactInDouble}");
        var query = $"SELECT 1 FROM {Quoted} WHERE {_sql.Dialect.Quote(column.Name)} NOT BETWEEN {range} LIMIT 1";
        return _longIntegers.Contains(column.Name) || _sql.Query(query).Count > 0;
    }

    private SqlColumn AddColumn(string field, SqlColumn column)
    {
        var dialect = _sql.Dialect;
        try
        {
            _sql.Execute($"ALTER TABLE {Quoted} ADD COLUMN {dialect.Quote(column.Name)} {dialect.TypeOf(column.Kind)}");
        }
        catch (DbException error) when (dialect.IsColumnNameTaken(error) && column.Name != SqlNames.Distinct(field))
        {
            // Another run may have just added it. If not, the database keeps the name for itself, or takes it for
            // another column's.
            Load(_sql.ColumnsOf(_table));
            if (_columns.Exists(other => other.Name == column.Name))
                return Fit(field, column.Kind, _ => false)!;
            var renamed = column with { Name = SqlNames.Distinct(field) };
            _log.Warning(
                "The table {Table} cannot have a column {Field}, so that field goes to {Column}.",
                Name,
                field,
                renamed.Name
            );
            return AddColumn(field, renamed);
        }

        _columns.Add(column);
        return column;
    }

    private SqlColumn WidenColumn(SqlColumn column, ColumnKind kind)
    {
        // Not every database can change a column that is in an index.
        var dialect = _sql.Dialect;
        dialect.DropIndex(_sql, IndexName, _table);
        foreach (var statement in dialect.Widen(Quoted, dialect.Quote(column.Name), column.Kind, kind))
            _sql.Execute(statement);
        _columns.Remove(column);
        _columns.Add(column with { Kind = kind });
        if (_indexed?.ConvertAll(name => _columns.First(each => each.Name == name)) is { } indexed)
            dialect.CreateIndex(_sql, IndexName, _table, indexed);
        return _columns[^1];
    }

    private static string? SerialIn(List<object[]> rows) =>
        rows.Find(row => Convert.ToBoolean(row[2], CultureInfo.InvariantCulture))?[0].ToString();

    private void Load(List<object[]> rows) =>
        (_columns, Serial) = (rows.ConvertAll(row => ToColumn($"{row[0]}", $"{row[1]}")), SerialIn(rows));

    private SqlColumn ToColumn(string name, string type)
    {
        var kind = Array.Find(StoredKinds, kind =>
            _sql.Dialect.TypeOf(kind).Equals(type, StringComparison.OrdinalIgnoreCase)
        );
        return IsOwn && kind != ColumnKind.Unknown
            ? new(name, kind)
            : new(name, ColumnKind.Unknown) { UserType = TypeSize().Replace(type, "").ToLowerInvariant() };
    }

    [GeneratedRegex(@"\(.*?\)")]
    private static partial Regex TypeSize();
}
