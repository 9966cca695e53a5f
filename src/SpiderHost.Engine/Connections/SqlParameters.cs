namespace SpiderHost.Engine.Connections;

/// <summary>Collects the values of one statement. They must be added in the order in which they stand in it.</summary>
internal sealed class SqlParameters(SqlDialect dialect)
{
    public List<SqlValue> Values { get; } = [];

    /// <summary>Gives what stands for the value in the statement.</summary>
    public string Add(object? value, SqlColumn? column = null)
    {
        Values.Add(new(value, column));
        return dialect.Placeholder(Values.Count, Values[^1]);
    }
}
