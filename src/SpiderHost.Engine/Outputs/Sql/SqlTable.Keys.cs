using SpiderHost.Engine.Connections;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.Outputs.Sql;

// Updating the row that has an item's key.
internal sealed partial class SqlTable
{
    /// <summary>Throws if a key field seems mistyped. Items may lack it once earlier ones have had it.</summary>
    public void EnsureKeys(List<SqlRow> prepared, bool isFirstBatch)
    {
        bool IsThere(string key) =>
            prepared.Exists(row => row.Item.ContainsKey(key))
                ? _columns.ContainsKey(key) || (schema.IsOwn && !_children.ContainsKey(key))
                : !isFirstBatch
                    && schema.Columns.Any(column => column.Name.Equals(key, StringComparison.OrdinalIgnoreCase));
        if (prepared.Count > 0 && keys.FirstOrDefault(key => !IsThere(key)) is { } missing)
            throw new IOException($"The key field '{missing}' is not among the items' fields and the table's columns.");
    }

    /// <summary>Null if the table has no key, or the item lacks a part of it. Such an item matches no row.</summary>
    public string? KeyOf(Item item) =>
        keys.Length == 0 || keys.Any(key => item[key] is null)
            ? null
            : PlainJson.ToText(keys.Select(key => item[key]).ToList());

    /// <summary>True if the item is empty in a field that its row has a value in.</summary>
    public bool WouldBlank(SqlRow row)
    {
        var item = row.Item;
        var empty = item.Keys.Where(field => FillRates.IsEmpty(item[field])).ToList();
        if (
            row.IsPartial
            || (empty.Count == 0 && _children.Keys.All(item.ContainsKey))
            || FindRow(item, empty.Where(_columns.ContainsKey)) is not [var id, .. var values]
        )
            return false;
        return values.Any(value => value is not (DBNull or "" or "[]" or "{}"))
            || _children.Any(child => FillRates.IsEmpty(item[child.Key]) && child.Value.HasChildrenOf(ToId(id)));
    }

    // A file that was not downloaded is an object with an error and no path.
    private static bool IsUnknown(object? value) =>
        value switch
        {
            Item file when file.ContainsKey("error") && file.ContainsKey("path") => file["path"] is null,
            List<object?> { Count: > 0 } list => list.Exists(entry => entry is Item && IsUnknown(entry)),
            _ => FillRates.IsEmpty(value),
        };

    private string HasKeyOf(Item item, SqlParameters values) => string.Join(" AND ", Comparisons(item, keys, values));

    /// <summary>The serial key and some values of the row with the item's key.</summary>
    private object[]? FindRow(Item item, IEnumerable<string> fields)
    {
        if (KeyOf(item) is null)
            return null;
        var columns = string.Join(", ", fields.Select(Quote).Prepend(SerialOrConstant));
        var values = new SqlParameters(sql.Dialect);
        return sql.Query($"SELECT {columns} FROM {Quoted} WHERE {HasKeyOf(item, values)}", values.Values)
            .FirstOrDefault();
    }

    /// <summary>False if no row has the item's key.</summary>
    private bool TryUpdate(SqlRow row)
    {
        var item = row.Item;
        if (FindRow(item, []) is not [var id])
            return false;

        bool IsKnown(string field) =>
            IsStamp(field) ? field != FirstSeen : !row.IsPartial || keys.Contains(field) || !IsUnknown(item[field]);
        var fields = _columns.Keys.Where(field => item.ContainsKey(field) && IsKnown(field)).ToList();
        Update(item, fields);
        foreach (var (field, child) in _children.Where(child => IsKnown(child.Key)))
        {
            child.DeleteChildrenOf(ToId(id));
            child.Insert([.. RowsOf(item[field], ToId(id))]);
        }

        return true;
    }

    private void Update(Item item, List<string> fields)
    {
        var values = new SqlParameters(sql.Dialect);
        sql.Execute(
            $"UPDATE {Quoted} SET {Assignments(item, fields, values)} WHERE {HasKeyOf(item, values)}",
            values.Values
        );
    }
}
