using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.History;

/// <summary>Where a record was read.</summary>
internal readonly record struct RecordOrigin(ulong Page, ulong Parent);

/// <summary>A record as a job left it, or a change.</summary>
/// <param name="Item">Its values.</param>
/// <param name="Origin">All zero if it is not known.</param>
/// <param name="IsUnread">The job saw that it is still listed, but did not read it.</param>
internal readonly record struct StoredRecord(StoredItem Item, RecordOrigin Origin = default, bool IsUnread = false);

/// <summary>
/// A file of records, one after another. Its format's version is that of the <see cref="Snapshot"/> that names it.
/// </summary>
internal sealed class RecordFile : IDisposable
{
    private const int BufferSize = 1 << 16;

    private readonly FileStream _file;
    private readonly BinaryReader? _reader;
    private readonly BinaryWriter? _writer;

    private RecordFile(FileStream file)
    {
        _file = file;
        (_reader, _writer) = file.CanWrite
            ? (null, new BinaryWriter(file))
            : (new BinaryReader(file), (BinaryWriter?)null);
    }

    public long Position
    {
        get => _file.Position;
        set => _file.Position = value;
    }

    public static RecordFile OpenToRead(string path) =>
        File.Exists(path)
            ? new(
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, BufferSize)
            )
            : throw HistoryErrors.Unreadable(path);

    /// <summary>Opens a file to add to its first so many bytes.</summary>
    public static RecordFile OpenToWrite(string path, long keptLength = 0)
    {
        var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, BufferSize);
        file.SetLength(keptLength);
        file.Position = keptLength;
        return new(file);
    }

    public IEnumerable<(long Position, StoredRecord Record)> ReadAll()
    {
        Position = 0;
        for (var length = _file.Length; Position < length;)
            yield return (Position, Read());
    }

    public StoredRecord Read()
    {
        try
        {
            var origin = new RecordOrigin(_reader!.ReadUInt64(), _reader.ReadUInt64());
            var (isUnread, type) = (_reader.ReadBoolean(), _reader.ReadString());
            var json = new byte[_reader.Read7BitEncodedInt()];
            _reader.ReadExactly(json);
            return new(new StoredItem(type.Length == 0 ? null : type, json), origin, isUnread);
        }
        catch (Exception error) when (error is EndOfStreamException or FormatException or OverflowException)
        {
            throw HistoryErrors.Unreadable(_file.Name);
        }
    }

    public void Write(StoredRecord record)
    {
        _writer!.Write(record.Origin.Page);
        _writer.Write(record.Origin.Parent);
        _writer.Write(record.IsUnread);
        _writer.Write(record.Item.Type ?? "");
        _writer.Write7BitEncodedInt(record.Item.Json.Length);
        _writer.Write(record.Item.Json);
    }

    public void Sync() => _file.Flush(flushToDisk: true);

    public void Dispose()
    {
        _reader?.Dispose();
        _writer?.Dispose();
        _file.Dispose();
    }
}
