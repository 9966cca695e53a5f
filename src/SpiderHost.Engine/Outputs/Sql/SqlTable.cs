using SpiderHost.Engine.Connections;

namespace SpiderHost.Engine.Outputs.Sql;

/// <summary>
/// Puts items into a table: as new rows, or over the rows with the same key, and their lists into child tables.
/// </summary>
internal sealed partial class SqlTable(
    SqlSchema schema,
    SqlSession sql,
    SqlCatalog catalog,
    string[] keys,
    string[] childFields
)
{
    // SQLite looks each parameter up by name, so long statements get slow.
    private const int ValuesPerStatement = 600;
    private const int CharactersPerStatement = 2 << 20;

    private Dictionary<string, SqlColumn> _columns = [];

    public bool HasRows => Exists && sql.Query($"SELECT 1 FROM {Quoted} LIMIT 1").Count > 0;

    private bool Exists => schema.Exists;

    private string Quoted => schema.Quoted;

    /// <summary>The serial key's column, or a constant for a table that has none.</summary>
    private string SerialOrConstant => schema.Serial is null ? "1" : sql.Dialect.Quote(schema.Serial);

    /// <summary>
    /// Makes room for the rows, and gives those that fit. Some databases commit at each change of a table, so this
    /// comes before the transaction.
    /// </summary>
    /// <param name="rows">The rows to be written.</param>
    /// <param name="unfit">Gets those that the table cannot be made to hold.</param>
    /// <param name="removed">Rows that are to be found and deleted.</param>
    public List<SqlRow> Prepare(List<SqlRow> rows, List<Refusal> unfit, List<SqlRow>? removed = null)
    {
        void FitRows(IEnumerable<SqlRow> some) => Fit([.. some.Select(row => row.Item)]);
        if (sql.Attempt(() => FitRows([.. rows, .. removed ?? []])) is not null)
        {
            var refused = sql.WriteAccepted(rows, FitRows);
            unfit.AddRange(refused.Select(each => new Refusal(each.Row.Stored, each.Reason)));
            rows = [.. rows.Except(refused.Select(each => each.Row))];
            FitRows([.. rows, .. removed ?? []]);
        }

        return rows;
    }

    /// <summary>True if some row was held back because it would have blanked a value.</summary>
    public bool Write(IReadOnlyList<SqlRow> rows, bool holdsBlanks = false)
    {
        if (keys.Length == 0 && _children.Count == 0)
        {
            Insert([.. rows.Select(row => row.Given)]);
            return false;
        }

        var hasHeld = false;
        foreach (var row in rows)
        {
            if (holdsBlanks && WouldBlank(row))
                hasHeld = true;
            else if (Stamped(row) is var stamped && !TryUpdate(stamped))
                InsertWithChildren(stamped.Given);
        }

        return hasHeld;
    }

    public void Finish() => schema.AddEmptyColumns();

    public void DeleteAll()
    {
        foreach (var table in AllChildren.Append(this).Where(table => table.Exists))
            sql.Execute($"DELETE FROM {table.Quoted}");
    }

    private void Fit(IReadOnlyList<Item> items)
    {
        var fields = ColumnKinds.Of([.. WithStampColumns(items)]);
        var lists = fields.Keys.Concat(childFields).Distinct().Where(field => IsChild(field, items)).ToList();
        lists.ForEach(field => fields.Remove(field));
        _columns = schema.Fit(fields);
        lists.ForEach(field => PrepareChild(field, items));
        if (_children.Count > 0 && schema.Serial is null)
            throw new IOException($"Child tables need a serial key in the table {schema.Name}, and it has none.");
        Index(keys);
    }

    private void Index(string[] fields)
    {
        if (fields.Length > 0 && fields.All(_columns.ContainsKey))
            schema.Index([.. fields.Select(field => _columns[field])]);
    }

    private string Quote(string field) => sql.Dialect.Quote(_columns[field].Name);

    /// <summary>A column that an item has no field for gets its default.</summary>
    private string InsertStatement(Item[] items, SqlParameters values)
    {
        var fields = _columns.Keys.Where(field => items.Any(item => item.ContainsKey(field))).ToList();
        string Cell(Item item, string field) =>
            item.TryGetValue(field, out var value) ? values.Add(value, _columns[field]) : "DEFAULT";
        var tuples = items.Select(item => $"({string.Join(", ", fields.Select(field => Cell(item, field)))})");
        return fields.Count > 0
            ? $"INSERT INTO {Quoted} ({string.Join(", ", fields.Select(Quote))}) VALUES {string.Join(", ", tuples)}"
            : $"INSERT INTO {Quoted} {sql.Dialect.EmptyRow}";
    }

    private void Insert(Item[] items)
    {
        var longest = items
            .Select(item => item.Values.Sum(value => value is string text ? text.Length : 100))
            .Append(1)
            .Max();

        // A character may take several bytes.
        var characters = Math.Min(CharactersPerStatement, sql.Dialect.MaxStatementBytes / 4);
        var maxRows = Math.Min(ValuesPerStatement / Math.Max(1, _columns.Count), characters / longest);
        for (int start = 0, end = 1; start < items.Length; start = end++)
        {
            while (end < items.Length && end - start < maxRows && CanShareStatement(items[start], items[end]))
                end++;
            var values = new SqlParameters(sql.Dialect);
            sql.Execute(InsertStatement(items[start..end], values), values.Values);
        }
    }

    private bool CanShareStatement(Item first, Item other) =>
        first.Keys.Any(_columns.ContainsKey)
        && (
            sql.Dialect.HasDefaultKeyword
            || _columns.Keys.All(field => first.ContainsKey(field) == other.ContainsKey(field))
        );

    private string Assignments(Item item, IEnumerable<string> fields, SqlParameters values) =>
        string.Join(", ", fields.Select(field => $"{Quote(field)} = {values.Add(item[field], _columns[field])}"));

    private IEnumerable<string> Comparisons(Item item, IEnumerable<string> fields, SqlParameters values) =>
        fields.Select(field => sql.Dialect.Equal(_columns[field], item[field], values));
}
