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
internal sealed class CsvFileWriter : FileWriter
{
    private readonly OutputContext _context;
    private readonly List<string> _columns = [];
    private readonly char _separator;
    private readonly CsvLayout? _found;
    private readonly Dictionary<string, string> _columnByField = [];
    private Encoding _encoding = Encoding.UTF8;

    public CsvFileWriter(OutputFile file, char separator, OutputContext context)
        : base(file)
    {
        _context = context;
        _separator = separator;

        if (!file.HasContent)
            return;

        // The file may have been through a spreadsheet since it was written.
        _encoding = TextFile.EncodingOfFile(file.Path);
        _found = CsvLayout.Read(file.Path, _encoding, separator);
        (_columns, _separator) = ([.. _found.Columns], _found.Separator);
    }

    private List<string[]> Titles => _found?.Titles ?? [];

    public override void Write(IReadOnlyList<StoredItem> items, long lastId)
    {
        var added = items.Where(item => item.Removes is null).ToList();
        var rows = added.ConvertAll(ToRow);
        var hasRemovals = added.Count < items.Count;
        CheckHeader(rows);

        // Rows that fit go first: after a crash the file may hold them already, and that must be seen before it is
        // rewritten.
        var known = _columns.ToHashSet();
        var fitting =
            _encoding is UTF8Encoding && known.Count > 0
                ? rows.TakeWhile(row => known.IsSupersetOf(row.Keys)).Count()
                : 0;
        if (fitting == rows.Count)
        {
            Append(rows, lastId, hasRemovals);
            return;
        }
        if (fitting > 0)
            Append(rows[..fitting], added[fitting - 1].Id, hasRemovals);
        AddColumns([.. rows.SelectMany(row => row.Keys).Where(known.Add)]);
        Append(rows[fitting..], lastId, hasRemovals);
    }

    protected override void Finish(ItemSource source, long lastId, bool isTrusted)
    {
        CatchUp(source, lastId);
        if (isTrusted && _columns.Count == 0)
            AddColumns([.. source.FieldsOr(_context.KnownFields).Select(Cell).Distinct()]);
        if (isTrusted && !Output.HasBegun)
            Write([], lastId);
        if (Output.RemovalsAfter is not { } afterId)
            return;

        var stale = new StaleRecords(source.Removals(afterId, Position).Select(item => Joined(CellsOf(ToRow(item)))));
        Rewrite(
            OldRows().Skip(Titles.Count + 1).Select(Padded).Where(row => !stale.Take(Joined(row))),
            appliesRemovals: true
        );
        if (!stale.AreAllFound)
            _context.ReportStaleItems();
    }

    private static byte[] Joined(IEnumerable<string> cells) => Encoding.UTF8.GetBytes(string.Join('\0', cells));

    private Dictionary<string, string> ToRow(StoredItem stored)
    {
        var (item, row) = (stored.ToItem(), new Dictionary<string, string>());
        foreach (var (name, value) in item)
            row.TryAdd(ColumnOf(Cell(name), item), Cell(value));
        return row;
    }

    // In a person's file, the field "price" goes under their "Price".
    private string ColumnOf(string field, Item item)
    {
        if (_found is null || _found.Columns.Contains(field))
            return field;
        if (_columnByField.TryGetValue(field, out var column))
            return column;
        column = _found.ColumnLike(field) ?? field;
        var isTaken = item.ContainsKey(column) || _columnByField.ContainsValue(column);
        return _columnByField[field] = isTaken ? field : column;
    }

    private void CheckHeader(List<Dictionary<string, string>> rows)
    {
        if (
            Position > 0
            || _found is not { Columns: [_, ..] columns }
            || rows.Count == 0
            || rows.Exists(row => columns.Any(row.ContainsKey))
        )
            return;
        throw new IOException(
            $"Its columns ({Spelling.Shorten(string.Join(", ", columns))}) match none of the items' fields "
                + $"({Spelling.Shorten(string.Join(", ", rows[0].Keys))}). Rename them, or give another file."
        );
    }

    private IEnumerable<string> CellsOf(Dictionary<string, string> row) =>
        _columns.Select(column => row.GetValueOrDefault(column, ""));

    private void Append(List<Dictionary<string, string>> rows, long lastItem, bool hasRemovals) =>
        Output.Append(_columns.Count == 0 ? [] : Records(rows.Select(CellsOf)), lastItem, hasRemovals);

    // The byte-order mark is how Excel knows that the file is UTF-8.
    private byte[] Header() =>
        [.. Encoding.UTF8.Preamble, .. Records([.. Titles, _columns]).SelectMany(record => record)];

    private void AddColumns(List<string> added)
    {
        var hadColumns = _columns.Count > 0;
        _columns.AddRange(added);
        if (hadColumns || Output.HasContent)
            Rewrite(OldRows().Skip(Titles.Count + 1).Select(Padded), appliesRemovals: false);
        else if (_columns.Count > 0)
            Output.Append([Header()], Position);
        _encoding = Encoding.UTF8;
    }

    private void Rewrite(IEnumerable<IEnumerable<string>> rows, bool appliesRemovals)
    {
        void WriteRows(Stream draft)
        {
            draft.Write(Header());
            foreach (var record in Records(rows))
                draft.Write(record);
        }

        Output.Rewrite(WriteRows, Position, appliesRemovals);
        _encoding = Encoding.UTF8;
    }

    private IEnumerable<string> Padded(string[] row) =>
        row.Concat(Enumerable.Repeat("", Math.Max(0, _columns.Count - row.Length)));

    private IEnumerable<string[]> OldRows()
    {
        using var reader = CsvReader.Create(
            new StreamReader(Output.Path, _encoding),
            new CsvReaderOptions { HasHeader = false, Separator = _separator }
        );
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
        _context.Settings.CsvEscapeFormulas
        && value is string text
        && (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..])
        && !decimal.TryParse(text, CultureInfo.InvariantCulture, out _)
            ? $"'{text}"
            : PlainValue.ToText(value);
}
