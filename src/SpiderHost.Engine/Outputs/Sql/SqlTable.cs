using System.Globalization;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs.Sql;

/// <summary>
/// Puts items into a table: as new rows, or over the rows with the same key, and their lists into child tables.
/// </summary>
internal sealed partial class SqlTable(
    SqlSchema schema,
    SqlSession sql,
    Func<string, SqlSchema> openSchema,
    string[] keys,
    string[] childFields
)
{
    private const string ParentName = "parent_id";

    // SQLite looks each parameter up by name, so long statements get slow.
    private const int ValuesPerStatement = 600;
    private const int CharactersPerStatement = 2 << 20;

    private readonly Dictionary<string, SqlTable> _children = [];
    private Dictionary<string, SqlColumn> _columns = [];

    public bool HasRows => Exists && sql.Query($"SELECT 1 FROM {Quoted} LIMIT 1").Count > 0;

    private bool Exists => schema.Exists;

    private string Quoted => schema.Quoted;

    /// <summary>
    /// Makes room for the items. Some databases commit at each change of a table, so this comes before the transaction.
    /// </summary>
    public void Prepare(IReadOnlyList<Item> items)
    {
        var fields = ColumnKinds.Of([.. WithStampColumns(items)]);
        foreach (var field in fields.Keys.Concat(childFields).Distinct().Where(field => IsChild(field, items)).ToList())
        {
            fields.Remove(field);
            if (!_children.TryGetValue(field, out var child))
                _children[field] = child = new SqlTable(
                    openSchema(SqlNames.Of($"{schema.Name}_{field}")),
                    sql,
                    openSchema,
                    [],
                    []
                );
            child.Prepare([
                .. items.SelectMany(item => RowsOf(item[field], 0m)).Prepend(new Item { [ParentName] = 0m }),
            ]);
            child.Index([ParentName]);
        }
        _columns = schema.Fit(fields);
        if (_children.Count > 0 && schema.Serial is null)
            throw new IOException($"Child tables need a serial key in the table {schema.Name}, and it has none.");
        if (
            keys.FirstOrDefault(key => !fields.ContainsKey(key) || (!schema.IsOwn && !_columns.ContainsKey(key)))
                is { } missing
            && items.Count > 0
        )
            throw new IOException($"The key field '{missing}' is not among the items' fields and the table's columns.");
        Index(keys);
    }

    /// <summary>True if some row was held back because it would have blanked a value.</summary>
    public bool Write(IReadOnlyList<SqlRow> rows, bool holdsBlanks = false)
    {
        if (keys.Length == 0 && _children.Count == 0)
        {
            Insert([.. rows.Select(row => row.Item)]);
            return false;
        }

        var hasHeld = false;
        foreach (var row in rows)
        {
            if (holdsBlanks && WouldBlank(row))
                hasHeld = true;
            else if (Stamped(row) is var stamped && !TryUpdate(stamped))
                InsertWithChildren(stamped.Item);
        }

        return hasHeld;
    }

    public void Finish() => schema.AddEmptyColumns();

    public void DeleteAll()
    {
        foreach (var table in _children.Values.Append(this).Where(table => table.Exists))
            sql.Execute($"DELETE FROM {table.Quoted}");
    }

    private static IEnumerable<Item> RowsOf(object? list, decimal parent) =>
        (list as List<object?> ?? (list is null ? [] : [list])).Select(entry =>
            new Item { [ParentName] = parent }.Then(
                (entry as Item ?? new Item { ["value"] = entry }).Select(field =>
                    field.Key == ParentName ? new(SqlNames.Distinct(field.Key), field.Value) : field
                )
            )
        );

    private bool IsChild(string field, IReadOnlyList<Item> items) =>
        (childFields.Contains(field) && field != "*")
        || _children.ContainsKey(field)
        || (childFields.Contains("*") && items.Any(item => item[field] is List<object?>));

    private void Index(string[] fields)
    {
        if (fields.Length > 0 && fields.All(_columns.ContainsKey))
            schema.Index(fields.Select(field => _columns[field]));
    }

    private string Quote(string field) => sql.Dialect.Quote(_columns[field].Name);

    private SqlValue ValueOf(Item item, string field) => new(item[field], _columns[field].Kind);

    private string InsertStatement(int rows)
    {
        var width = _columns.Count;
        var tuples = Enumerable
            .Range(0, rows)
            .Select(row =>
                $"({string.Join(", ", Enumerable.Range((row * width) + 1, width).Select(sql.Dialect.Placeholder))})"
            );
        return width > 0
            ? $"INSERT INTO {Quoted} ({string.Join(", ", _columns.Keys.Select(Quote))}) VALUES "
                + $"{string.Join(", ", tuples)}"
            : $"INSERT INTO {Quoted} {sql.Dialect.EmptyRow}";
    }

    private void Insert(IReadOnlyList<Item> items)
    {
        var longest = Math.Max(
            1,
            items
                .Select(item => item.Values.Sum(value => value is string text ? text.Length : 100))
                .DefaultIfEmpty()
                .Max()
        );
        var rows =
            _columns.Count == 0
                ? 1
                : Math.Max(1, Math.Min(ValuesPerStatement / _columns.Count, CharactersPerStatement / longest));
        foreach (var group in items.Chunk(rows))
            sql.Execute(
                InsertStatement(group.Length),
                group.SelectMany(item => _columns.Keys.Select(field => ValueOf(item, field)))
            );
    }

    private void InsertWithChildren(Item item)
    {
        var returning = _children.Count > 0 ? sql.Dialect.Returning(sql.Dialect.Quote(schema.Serial!)) : "";
        var inserted = sql.Query(InsertStatement(1) + returning, _columns.Keys.Select(field => ValueOf(item, field)));
        foreach (var (field, child) in _children)
            child.Insert([.. RowsOf(item[field], ToId(inserted[0][0]))]);
    }

    private static decimal ToId(object serial) => Convert.ToDecimal(serial, CultureInfo.InvariantCulture);

    /// <summary>The serial key's column, or a constant for a table that has none.</summary>
    private string SerialOrConstant => schema.Serial is null ? "1" : sql.Dialect.Quote(schema.Serial);

    private string ParentIs => $"{sql.Dialect.Quote(ParentName)} = {sql.Dialect.Placeholder(1)}";

    private void DeleteChildrenOf(decimal parent) =>
        sql.Execute($"DELETE FROM {Quoted} WHERE {ParentIs}", new SqlValue(parent));

    private string Assignments(IEnumerable<string> fields, string separator, int first = 1) =>
        string.Join(
            separator,
            fields.Select((field, index) => $"{Quote(field)} = {sql.Dialect.Placeholder(first + index)}")
        );
}

/// <summary>An item on its way into a table.</summary>
/// <param name="Item">Its values.</param>
/// <param name="IsPartial">Its page failed, so a value that it lacks may well exist.</param>
internal readonly record struct SqlRow(Item Item, bool IsPartial)
{
    public static SqlRow Of(StoredItem stored) => new(stored.ToItem(), stored.IsPartial);
}
