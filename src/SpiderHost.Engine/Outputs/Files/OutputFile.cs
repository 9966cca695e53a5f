using Microsoft.Win32.SafeHandles;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>
/// A file that gets each record exactly once. The job remembers the last item written and the file's length then. After
/// a crash, what lies beyond that length is compared with the records to come, and skipped where it is the same.
/// Nothing is cut off, so what another program added in the meantime is safe.
/// </summary>
internal sealed class OutputFile
{
    private const int TailLength = 4096;

    private readonly IRecordStore _records;
    private readonly string _key;
    private readonly bool _replaces;

    // Where the records that a crash left unrecorded would start; null once they are passed.
    private long? _unrecorded;

    public OutputFile(OutputTarget target, IRecordStore records)
    {
        _records = records;
        _key = $"output {target.Path}";
        _replaces = target.Replaces;
        Path = new FileInfo(target.Path) is { LinkTarget: not null } link
            ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
            : target.Path;
        var saved = records.Read(_key);
        if (saved?["swapping"] is true && File.Exists(Draft))
            File.Move(Draft, Path, overwrite: true);
        var length = WritableLength();

        // A file that has been taken away is written again from the first item.
        if (saved?["length"] is decimal known && (length > 0 || known == 0))
            (HasBegun, Position, _unrecorded) = (true, (long)(decimal)saved["item"]!, (long)known);
    }

    public string Path { get; }

    public long Position { get; private set; }

    /// <summary>The job has written to the file, or at least claimed it.</summary>
    public bool HasBegun { get; private set; }

    /// <summary>True if the file holds something that stays, and that new records must fit in with.</summary>
    public bool HasContent => (HasBegun || !_replaces) && new FileInfo(Path) is { Exists: true, Length: > 0 };

    /// <summary>What closes the file, such as a JSON array's bracket. Records go before it.</summary>
    public byte[] Footer { get; init; } = [];

    private string Draft => $"{Path}.spiderhost-draft";

    /// <summary>The last bytes before the place of the next record, without the white space among them.</summary>
    public byte[] Ending()
    {
        if (!HasContent)
            return [];
        using var file = File.OpenHandle(Path, share: FileShare.ReadWrite);
        var end = EndOfRecords(file);
        return TailOf(file, Math.Min(_unrecorded ?? end, end)).AsSpan().TrimEnd(" \t\r\n"u8).ToArray();
    }

    public bool EndsWithFooter()
    {
        using var file = File.OpenHandle(Path, share: FileShare.ReadWrite);
        return EndOfRecords(file) < RandomAccess.GetLength(file);
    }

    public void Append(IEnumerable<byte[]> records, long lastItem)
    {
        using var file = Begin();
        var end = EndOfRecords(file);
        using var fresh = new MemoryStream();
        foreach (var record in records)
        {
            var there = CountBytesAlreadyWritten(file, end, record);
            if (
                there == 0
                && fresh.Length == 0
                && Footer.Length == 0
                && TailOf(file, end) is not ([] or [.., (byte)'\n'] or [0xEF, 0xBB, 0xBF])
            )
                fresh.Write("\n"u8);
            fresh.Write(record.AsSpan(there));
        }
        var length = end + fresh.Length;
        fresh.Write(Footer);
        RandomAccess.Write(file, fresh.GetBuffer().AsSpan(0, (int)fresh.Length), end);
        RandomAccess.FlushToDisk(file);
        Save(lastItem, _unrecorded ?? length);
    }

    /// <summary>Swaps the file for a new version in one step. The old one is there to be read until then.</summary>
    public void Rewrite(Action<Stream> write, long lastItem)
    {
        long length;
        using (var draft = new FileStream(Draft, FileMode.Create))
        {
            if (!OperatingSystem.IsWindows() && File.Exists(Path))
                File.SetUnixFileMode(draft.SafeFileHandle, File.GetUnixFileMode(Path));
            write(draft);
            draft.Flush(flushToDisk: true);
            length = draft.Length;
        }
        _records.Write(_key, Record(lastItem, length, isSwapping: true));
        File.Move(Draft, Path, overwrite: true);
        Save(lastItem, length);
        (HasBegun, _unrecorded) = (true, null);
    }

    private static Item Record(long item, long length, bool isSwapping) =>
        new()
        {
            ["item"] = (decimal)item,
            ["length"] = (decimal)length,
            ["swapping"] = isSwapping,
        };

    private static byte[] TailOf(SafeFileHandle file, long end)
    {
        var tail = new byte[Math.Min(end, TailLength)];
        RandomAccess.Read(file, tail, end - tail.Length);
        return tail;
    }

    private long EndOfRecords(SafeFileHandle file)
    {
        var length = RandomAccess.GetLength(file);
        var tail = Footer.Length == 0 ? [] : TailOf(file, length);
        var closing = Footer.AsSpan().Trim("\n"u8);
        var content = tail.AsSpan().TrimEnd(" \t\r\n"u8);
        return Footer.Length > 0 && content.EndsWith(closing)
            ? length - tail.Length + content[..^closing.Length].TrimEnd(" \t\r\n"u8).Length
            : length;
    }

    private long WritableLength()
    {
        if (Directory.Exists(Path))
            throw new IOException("It is a folder. Give a file's name.");
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(Path)!);
        var options = File.Exists(Path) ? FileOptions.None : FileOptions.DeleteOnClose;
        using var file = new FileStream(
            Path,
            FileMode.OpenOrCreate,
            FileAccess.ReadWrite,
            FileShare.ReadWrite,
            0,
            options
        );
        return file.CanSeek
            ? file.Length
            : throw new IOException("It is not an ordinary file. For a pipe, use standard output.");
    }

    private SafeFileHandle Begin()
    {
        var file = File.OpenHandle(Path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite);
        if (!HasBegun)
        {
            if (_replaces && RandomAccess.GetLength(file) > 0)
                RandomAccess.SetLength(file, 0);
            Save(Position, EndOfRecords(file));
            HasBegun = true;
        }
        return file;
    }

    /// <summary>How many of the record's bytes the file has already: all, none, or those before the crash.</summary>
    private int CountBytesAlreadyWritten(SafeFileHandle file, long end, byte[] record)
    {
        if (_unrecorded is not { } at)
            return 0;
        var there = new byte[Math.Clamp(end - at, 0, record.Length)];
        RandomAccess.Read(file, there, at);
        var same = record.AsSpan().StartsWith(there) ? there.Length : 0;
        _unrecorded = same == record.Length ? at + same : null;
        return same;
    }

    private void Save(long item, long length)
    {
        _records.Write(_key, Record(item, length, isSwapping: false));
        Position = item;
    }
}
