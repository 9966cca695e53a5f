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

    // SQLite limits how deep an expression is, and brackets make a long one shallow.
    private const int TestsPerBracket = 100;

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

    /// <summary>False if some row had to stay.</summary>
    public bool TryDelete(List<SqlRow> removed, List<SqlRow> added)
    {
        if (removed.Count == 0)
            return true;

        // A row that is about to be updated stays. Another with a key may hold values that are not this item's.
        var addedKeys = added.Select(row => KeyOf(row.Item)).OfType<string>().ToHashSet();
        var isWhole = true;
        void Delete(SqlRow row) => isWhole &= TryDelete(row.Given) || KeyOf(row.Item) is not null;
        var refused = sql.WriteAccepted(
            removed.FindAll(row => KeyOf(row.Item) is not { } key || !addedKeys.Contains(key)),
            some => some.ForEach(Delete)
        );
        return isWhole && refused.Count == 0;
    }

    /// <summary>False if no row is known to be the item's.</summary>
    private bool TryDelete(Item item)
    {
        // Not every database can compare JSON, so lists and objects are compared here.
        var nested = _columns.Keys.Where(field => item[field] is Item or List<object?>).ToList();
        var plain = _columns.Keys.Where(field => item[field] is not null).Except(nested).ToList();
        var parameters = new SqlParameters(sql.Dialect);
        var (condition, values) = (Matching(item, plain, parameters), parameters.Values);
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
        foreach (var child in AllChildren)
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

    private string Matching(Item item, List<string> plainFields, SqlParameters values)
    {
        // In the user's table, a column that the item has no field for may have a default.
        var filled = _columns.Where(each => item[each.Key] is not null).Select(each => each.Value.Name);
        var candidates = schema.IsOwn
            ? schema.Columns
            : _columns.Where(each => item.ContainsKey(each.Key)).Select(each => each.Value);
        var empty = candidates.Select(column => column.Name).Except(filled).Where(name => name != schema.Serial);
        var tests = empty.Select(name => $"{sql.Dialect.Quote(name)} IS NULL");
        var brackets = tests.Concat(Comparisons(item, plainFields, values)).Append("1 = 1").Chunk(TestsPerBracket);
        return string.Join(" AND ", brackets.Select(some => $"({string.Join(" AND ", some)})"));
    }
}
