using System.Globalization;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Engine.Outputs.Sql;

// Lists in tables of their own, whose rows name their parent's serial key.
internal sealed partial class SqlTable
{
    public const string ParentName = "parent_id";

    private readonly Dictionary<string, SqlTable> _children = [];

    // The child tables of earlier runs. Their rows go with their parents, whether or not this run has such lists.
    private readonly List<SqlTable> _earlierChildren = [];

    private IEnumerable<SqlTable> AllChildren =>
        _children.Values.Concat(_earlierChildren).DistinctBy(child => child.Quoted).Where(child => child.Exists);

    private string ParentIs => $"{sql.Dialect.Quote(ParentName)} = {sql.Dialect.Placeholder(1)}";

    public void OpenChildren()
    {
        foreach (var child in catalog.Children())
        {
            _earlierChildren.Add(AsChild(child));
            var prefix = $"{schema.Name}_";
            if (childFields.Contains("*") && child.Name.StartsWith(prefix, StringComparison.Ordinal))
                _children[child.Name[prefix.Length..]] = _earlierChildren[^1];
        }
    }

    private static IEnumerable<Item> RowsOf(object? list, decimal parent) =>
        (list as List<object?> ?? (list is null ? [] : [list])).Select(entry =>
            new Item { [ParentName] = parent }.Then(
                (entry as Item ?? new Item { ["value"] = entry }).Select(field =>
                    field.Key == ParentName ? new(SqlNames.Distinct(field.Key), field.Value) : field
                )
            )
        );

    private static decimal ToId(object serial) => Convert.ToDecimal(serial, CultureInfo.InvariantCulture);

    private SqlTable AsChild(SqlSchema child) => new(child, sql, catalog, [], []);

    private bool IsChild(string field, IReadOnlyList<Item> items) =>
        (childFields.Contains(field) && field != "*")
        || _children.ContainsKey(field)
        || (childFields.Contains("*") && items.Any(item => item[field] is List<object?>));

    private void PrepareChild(string field, IReadOnlyList<Item> items)
    {
        if (!_children.TryGetValue(field, out var child))
            _children[field] = child = AsChild(catalog.OpenChild(field));
        child.Fit([.. items.SelectMany(item => RowsOf(item[field], 0m)).Prepend(new Item { [ParentName] = 0m })]);
        child.Index([ParentName]);
    }

    private void InsertWithChildren(Item item)
    {
        var returning = _children.Count > 0 ? sql.Dialect.Returning(sql.Dialect.Quote(schema.Serial!)) : "";
        var values = new SqlParameters(sql.Dialect);
        var inserted = sql.Query(InsertStatement([item], values) + returning, values.Values);
        foreach (var (field, child) in _children)
            child.Insert([.. RowsOf(item[field], ToId(inserted[0][0]))]);
    }

    private bool HasChildrenOf(decimal parent) =>
        sql.Query($"SELECT 1 FROM {Quoted} WHERE {ParentIs} LIMIT 1", new SqlValue(parent)).Count > 0;

    private void DeleteChildrenOf(decimal parent) =>
        sql.Execute($"DELETE FROM {Quoted} WHERE {ParentIs}", new SqlValue(parent));
}
