using System.Globalization;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Engine.Outputs.Sql;

/// <summary>
/// Puts items into a table: as new rows, or over the rows with the same key, and their lists into child tables.
/// </summary>
internal sealed class SqlTable(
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

    private bool Exists => schema.Exists;

    private string Quoted => schema.Quoted;

    /// <summary>
    /// Makes room for the items. Some databases commit at each change of a table, so this comes before the transaction.
    /// </summary>
    public void Prepare(IReadOnlyList<Item> items)
    {
        var fields = ColumnKinds.Of(items);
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

    public void Write(IReadOnlyList<Item> items)
    {
        if (keys.Length == 0 && _children.Count == 0)
        {
            Insert(items);
            return;
        }
        foreach (var item in items)
        {
            var id = Update(item) ?? InsertOne(item);
            foreach (var (field, child) in _children)
                child.Insert([.. RowsOf(item[field], Convert.ToDecimal(id, CultureInfo.InvariantCulture))]);
        }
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

    /// <summary>Gives the new row's serial key, if child tables need it.</summary>
    private object InsertOne(Item item)
    {
        var returning = _children.Count > 0 ? sql.Dialect.Returning(sql.Dialect.Quote(schema.Serial!)) : "";
        var rows = sql.Query(InsertStatement(1) + returning, _columns.Keys.Select(field => ValueOf(item, field)));
        return rows is [[var id]] ? id : 0;
    }

    /// <summary>
    /// The serial key of the row that was updated; null if there is none. An item with a null key matches no row.
    /// </summary>
    private object? Update(Item item)
    {
        if (keys.Length == 0 || keys.Any(key => item[key] is null))
            return null;
        string Equal(IEnumerable<string> fields, string separator, int first) =>
            string.Join(
                separator,
                fields.Select((field, index) => $"{Quote(field)} = {sql.Dialect.Placeholder(first + index)}")
            );

        var serial = schema.Serial is null ? "1" : sql.Dialect.Quote(schema.Serial);
        if (
            sql.Query(
                $"SELECT {serial} FROM {Quoted} WHERE {Equal(keys, " AND ", 1)}",
                keys.Select(key => ValueOf(item, key))
            )
            is not [[var id], ..]
        )
            return null;
        var fields = _columns.Keys.Where(item.ContainsKey).ToList();
        sql.Execute(
            $"UPDATE {Quoted} SET {Equal(fields, ", ", 1)} WHERE {Equal(keys, " AND ", fields.Count + 1)}",
            fields.Concat(keys).Select(field => ValueOf(item, field))
        );
        foreach (var child in _children.Values)
            sql.Execute(
                $"DELETE FROM {child.Quoted} WHERE {child.Quote(ParentName)} = {sql.Dialect.Placeholder(1)}",
                new SqlValue(Convert.ToDecimal(id, CultureInfo.InvariantCulture))
            );
        return id;
    }
}
