using System.Data.Common;
using System.Text.Json;
using System.Text.Json.Nodes;
using SpiderHost.Engine.Connections;
using SpiderHost.Items;

namespace SpiderHost.Engine.Outputs.Sql;

// Deleting the row of an item that a later reading has replaced. The row is found by its values.
internal sealed partial class SqlTable
{
    // Items are removed roughly in the order of their rows, so the search starts a little before the last one found.
    private const int RowsToLookBack = 2000;

    private decimal _lastDeleted;

    /// <summary>Ask outside a transaction, which a refusal would spoil.</summary>
    public bool AllowsDeleting()
    {
        try
        {
            sql.Execute($"DELETE FROM {Quoted} WHERE 1 = 0");
            return true;
        }
        catch (DbException) when (sql.IsOpen)
        {
            return false;
        }
    }

    /// <summary>False if no row is known to be the item's.</summary>
    public bool TryDelete(Item item)
    {
        // Not every database can compare JSON, so lists and objects are compared here.
        var nested = _columns.Keys.Where(field => item[field] is Item or List<object?>).ToList();
        var plain = _columns.Keys.Where(field => item[field] is not null).Except(nested).ToList();
        var values = plain.ConvertAll(field => ValueOf(item, field));
        var condition = Matching(item, plain);
        var columns = string.Join(", ", nested.Select(Quote).Prepend(SerialOrConstant));
        var query = $"SELECT {columns} FROM {Quoted} WHERE {condition}";
        bool IsSame(object[] row) => nested.Index().All(field => IsSameJson(row[field.Index + 1], item[field.Item]));

        if (schema.Serial is null)
            return sql.Query(query, values) is [var only]
                && IsSame(only)
                && sql.Execute($"DELETE FROM {Quoted} WHERE {condition}", values) > 0;

        var nearby = FormattableString.Invariant(
            $"{query} AND {SerialOrConstant} > {_lastDeleted - RowsToLookBack} ORDER BY {SerialOrConstant} LIMIT 1"
        );
        if ((sql.Query(nearby, values).Find(IsSame) ?? sql.Query(query, values).Find(IsSame)) is not [var id, ..])
            return false;
        _lastDeleted = ToId(id);
        foreach (var child in _children.Values)
            child.DeleteChildrenOf(_lastDeleted);
        sql.Execute(
            $"DELETE FROM {Quoted} WHERE {SerialOrConstant} = {sql.Dialect.Placeholder(1)}",
            new SqlValue(_lastDeleted)
        );
        return true;
    }

    private static bool IsSameJson(object stored, object? value)
    {
        try
        {
            return stored is string text
                && JsonNode.DeepEquals(JsonNode.Parse(text), JsonNode.Parse(PlainJson.ToBytes(value)));
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private string Matching(Item item, List<string> plainFields)
    {
        // In the user's table, a column that the item has no field for may have a default.
        var filled = _columns.Where(each => item[each.Key] is not null).Select(each => each.Value.Name);
        var candidates = schema.IsOwn
            ? schema.Columns
            : _columns.Where(each => item.ContainsKey(each.Key)).Select(each => each.Value);
        var empty = candidates.Select(column => column.Name).Except(filled).Where(name => name != schema.Serial);
        var tests = empty.Select(name => $"{sql.Dialect.Quote(name)} IS NULL");
        return string.Join(" AND ", tests.Append(plainFields.Count == 0 ? "1 = 1" : Assignments(plainFields, " AND ")));
    }
}
