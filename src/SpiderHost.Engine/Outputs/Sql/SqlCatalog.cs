using System.Text.RegularExpressions;
using Serilog;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Engine.Outputs.Sql;

/// <summary>Finds the tables that an output writes to. They lie in one schema, with the table of positions.</summary>
internal sealed partial class SqlCatalog
{
    private readonly SqlSession _sql;
    private readonly ILogger _log;

    public SqlCatalog(SqlSession sql, string givenName, ILogger log)
    {
        (_sql, _log) = (sql, log);
        Table = Find(givenName);
        Progress = new SqlProgress(sql, Table.Schema);
    }

    public SqlTableName Table { get; }

    public SqlProgress Progress { get; }

    public SqlSchema Open(SqlTableName table) => new(table, _sql, Progress, _log);

    /// <summary>The table for a field's lists, which is noted as a child of the output's table.</summary>
    public SqlSchema OpenChild(string field)
    {
        var child = Existing(Table.Schema, $"{Table.Name}_{field}") ?? Named(Table.Schema, $"{Table.Name}_{field}");
        Progress.MarkChild(Table.Name, child.Name);
        return Open(child);
    }

    /// <summary>The child tables that any run has filled.</summary>
    public List<SqlSchema> Children() =>
        [
            .. Progress
                .ChildrenOf(Table.Name)
                .Select(name => Open(Table with { Name = name }))
                .Where(child => child.Columns.Any(column => column.Name == SqlTable.ParentName)),
        ];

    private static SqlTableName Named(string? schema, string name) => new(schema, SqlNames.Of(name));

    [GeneratedRegex("""^(?:(?<schema>"[^"]+"|[^".]+)\.)?(?<table>"[^"]+"|[^".]+)\z""")]
    private static partial Regex QualifiedName();

    // The name as it stands comes first, because earlier versions made tables under it, point and all.
    private SqlTableName Find(string given)
    {
        var literal = Named(null, given);
        if (Exists(literal) || QualifiedName().Match(given) is not { Success: true } parts)
            return literal;

        var (schemaPart, tablePart) = (parts.Groups["schema"].Value, parts.Groups["table"].Value);
        var schema = Spellings(schemaPart).FirstOrDefault(name => name != "" && _sql.Dialect.HasSchema(_sql, name));
        if (schema is not null || schemaPart == "")
            return Existing(schema, tablePart) ?? Named(schema, tablePart.Trim('"'));

        _log.Warning("There is no schema {Schema}, so the table's own name will be '{Table}'.", schemaPart, given);
        return literal;
    }

    private SqlTableName? Existing(string? schema, string name) =>
        Spellings(name).Select(spelling => Named(schema, spelling)).FirstOrDefault(Exists);

    private string[] Spellings(string name) =>
        name is ['"', .. var quoted, '"'] ? [quoted] : [name, _sql.Dialect.Fold(name)];

    private bool Exists(SqlTableName table) => _sql.ColumnsOf(table).Count > 0;
}
