using System.Globalization;
using System.Text;
using CsvHelper;
using SpiderHost.Engine.Storage;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>
/// CSV with one header and every column. When a new field appears, the file is written again with room for it.
/// </summary>
internal sealed class CsvFileWriter : ItemWriter
{
    private readonly OutputFile _file;
    private readonly bool _escapesFormulas;
    private readonly List<string> _columns = [];
    private readonly char _separator;
    private Encoding _encoding = Encoding.UTF8;

    public CsvFileWriter(OutputFile file, string format, bool escapesFormulas)
    {
        _file = file;
        _separator = format == "tsv" ? '\t' : ',';
        _escapesFormulas = escapesFormulas;
        if (!file.HasContent)
            return;

        // The file may have been through a spreadsheet since it was written.
        _encoding = TextFile.EncodingOfFile(file.Path);
        using var reader = OpenReader(separator: null);
        if (reader.Read())
            (_columns, _separator) = (
                [.. reader.Current.ToArray()],
                reader.FieldCount > 1 ? reader.Separator : _separator
            );
    }

    public override long Position => _file.Position;

    public override void Write(IReadOnlyList<StoredItem> items, long lastId)
    {
        var rows = items
            .Select(item =>
                item.ToItem()
                    .DistinctBy(field => Cell(field.Key))
                    .ToDictionary(field => Cell(field.Key), field => Cell(field.Value))
            )
            .ToList();

        // Rows that fit go first: after a crash the file may hold them already, and that must be seen before it is
        // rewritten.
        var known = _columns.ToHashSet();
        var fitting =
            _encoding is UTF8Encoding && known.Count > 0
                ? rows.TakeWhile(row => known.IsSupersetOf(row.Keys)).Count()
                : 0;
        if (fitting == rows.Count)
        {
            Append(rows, lastId);
            return;
        }
        if (fitting > 0)
            Append(rows[..fitting], items[fitting - 1].Id);
        AddColumns([.. rows.SelectMany(row => row.Keys).Where(known.Add)]);
        Append(rows[fitting..], lastId);
    }

    public override void Complete(ItemSource source, long lastId, bool isTrusted)
    {
        CatchUp(source, lastId);
        if (isTrusted && !_file.HasBegun)
            Write([], lastId);
    }

    private void Append(List<Dictionary<string, string>> rows, long lastItem) =>
        _file.Append(
            _columns.Count == 0
                ? []
                : Records(rows.Select(row => _columns.Select(column => row.GetValueOrDefault(column, "")))),
            lastItem
        );

    private void AddColumns(List<string> added)
    {
        var hadColumns = _columns.Count > 0;
        _columns.AddRange(added);

        // The byte-order mark is how Excel knows that the file is UTF-8.
        byte[] header = [.. Encoding.UTF8.Preamble, .. Records([_columns]).Single()];
        if (hadColumns || _file.HasContent)
        {
            _file.Rewrite(
                draft =>
                {
                    draft.Write(header);
                    foreach (var record in Records(OldRows().Skip(1).Select(Padded)))
                        draft.Write(record);
                },
                Position
            );
        }
        else if (_columns.Count > 0)
        {
            _file.Append([header], Position);
        }
        _encoding = Encoding.UTF8;
    }

    private IEnumerable<string> Padded(string[] row) =>
        row.Concat(Enumerable.Repeat("", Math.Max(0, _columns.Count - row.Length)));

    private CsvReader OpenReader(char? separator) =>
        CsvReader.Create(
            new StreamReader(_file.Path, _encoding),
            new CsvReaderOptions { HasHeader = false, Separator = separator }
        );

    private IEnumerable<string[]> OldRows()
    {
        using var reader = OpenReader(_separator);
        while (reader.Read())
            yield return reader.Current.ToArray();
    }

    private IEnumerable<byte[]> Records(IEnumerable<IEnumerable<string>> rows)
    {
        using var record = new MemoryStream();
        using var csv = CsvWriter.Create(
            record,
            new CsvWriterOptions { Separator = _separator, ValidateFieldCount = false }
        );
        foreach (var row in rows)
        {
            foreach (var cell in row)
                csv.WriteField(cell);
            csv.EndRecord();
            csv.Flush();
            yield return record.ToArray();
            record.SetLength(0);
        }
    }

    // Text that is only a signed number, such as -5, is no formula.
    private string Cell(object? value) =>
        _escapesFormulas
        && value is string text
        && (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..])
        && !decimal.TryParse(text, CultureInfo.InvariantCulture, out _)
            ? $"'{text}"
            : PlainValue.ToText(value);
}
