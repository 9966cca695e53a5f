namespace SpiderHost.Engine.Connections;

/// <summary>A table's name as the database has it. With no schema, the connection's own is meant.</summary>
internal sealed record SqlTableName(string? Schema, string Name)
{
    public override string ToString() => Schema is null ? Name : $"{Schema}.{Name}";
}

/// <summary>A column. Its kind is Unknown if the user chose its type.</summary>
internal sealed record SqlColumn(string Name, ColumnKind Kind)
{
    /// <summary>The type that the user chose, in lower case and without its size; null if SpiderHost chose.</summary>
    public string? UserType { get; init; }
}

/// <summary>A value on its way into a column, or into a comparison with one.</summary>
internal readonly record struct SqlValue(object? Value, SqlColumn? Column = null);
