using System.Globalization;
using Parquet;
using Parquet.Schema;
using Parquet.Serialization;
using SpiderHost.Engine.Connections;
using SpiderHost.Items;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>A Parquet file with a typed column for each field. Lists and objects are JSON text.</summary>
internal static class ParquetFormat
{
    private const int RowsPerGroup = 20_000;

    public static void CheckAppendable(string path) => _ = OldRows(path).Any();

    public static void Write(string? oldFile, ItemSource source, (long After, long Last) range, Stream target) =>
        Write(() => OldRows(oldFile).Concat(source.Items(range.After, range.Last)), target).GetAwaiter().GetResult();

    private static async Task Write(Func<IEnumerable<Item>> rows, Stream target)
    {
        // The format needs at least one column, and a name for each.
        var kinds = ColumnKinds.Of(rows()).DefaultIfEmpty(new("_", ColumnKind.Text)).ToList();
        var fields = kinds.ConvertAll(column => new DataField(
            column.Key.Length == 0 ? "_" : column.Key,
            TypeOf(column.Value),
            isNullable: true
        ));
        await using var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), target);
        foreach (var group in rows().Chunk(RowsPerGroup))
        {
            using var columns = writer.CreateRowGroup();
            foreach (var ((name, kind), field) in kinds.Zip(fields))
            {
                ReadOnlyMemory<T?> Values<T>(Func<object, T> convert)
                    where T : struct =>
                    Array.ConvertAll(group, row => row[name] is { } value ? convert(value) : (T?)null);
                await (
                    kind switch
                    {
                        ColumnKind.Boolean => columns.WriteAsync(field, Values(value => (bool)value)),
                        ColumnKind.Integer or ColumnKind.LongInteger => columns.WriteAsync(
                            field,
                            Values(value => (long)(decimal)value)
                        ),
                        ColumnKind.Number => columns.WriteAsync(
                            field,
                            Values(value => Convert.ToDouble(value, CultureInfo.InvariantCulture))
                        ),
                        _ => columns.WriteAsync(
                            field,
                            Array.ConvertAll(group, row => row[name] is null ? null : PlainValue.ToText(row[name]))
                        ),
                    }
                );
            }
        }
    }

    private static Type TypeOf(ColumnKind kind) =>
        kind switch
        {
            ColumnKind.Boolean => typeof(bool),
            ColumnKind.Integer or ColumnKind.LongInteger => typeof(long),
            ColumnKind.Number => typeof(double),
            _ => typeof(string),
        };

    private static IEnumerable<Item> OldRows(string? path)
    {
        if (path is null)
            yield break;
        using var file = File.OpenRead(path);
        var reader = ParquetReader.CreateAsync(file, leaveStreamOpen: true).GetAwaiter().GetResult();
        var names = reader.Schema.Fields.Select(field => field.Name).ToList();
        for (var group = 0; group < reader.RowGroupCount; group++)
        {
            foreach (
                var row in ParquetSerializer.DeserializeUntypedAsync(file, null, group).GetAwaiter().GetResult().Data
            )
                yield return new Item(
                    names.Select(name => KeyValuePair.Create(name, PlainValue.From(row.GetValueOrDefault(name))))
                );
        }
    }
}
