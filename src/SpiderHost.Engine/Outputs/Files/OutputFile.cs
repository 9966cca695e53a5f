using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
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

    // Twice this stays off the large object heap.
    private const int PieceLength = 32 << 10;

    private readonly IRecordStore _records;
    private readonly string _key;
    private readonly bool _replaces;

    private readonly Func<bool> _keepsTrustedResults;
    private readonly PreviousFile _previous;

    // Null until the job has written to the file, or at least claimed it.
    private FileCheckpoint? _checkpoint;

    // Where the records that a crash left unrecorded would start; null once they are passed.
    private long? _unrecorded;

    public OutputFile(OutputTarget target, IRecordStore records, Func<bool>? keepsTrustedResults = null)
    {
        _records = records;
        _key = $"output {target.Path}";
        _replaces = target.Replaces;
        _keepsTrustedResults = keepsTrustedResults ?? (() => false);
        Path = FilePaths.FollowLinks(target.Path);
        _previous = new PreviousFile(Path);

        var saved = FileCheckpoint.From(records.Read(_key));
        if (saved?.IsSwapping == true && File.Exists(Draft))
            File.Move(Draft, Path, overwrite: true);

        // A file that has been taken away is written again from the first item.
        if (WritableLength() == 0 && saved?.Length != 0)
            return;
        if (saved is not null && Fits(saved))
        {
            _checkpoint = saved with { IsSwapping = false, IsOwn = saved.IsOwn || _replaces };
            _unrecorded = saved.Length;
        }
        else if (saved is not null && !_replaces)
        {
            throw new IOException(
                "It was shortened, edited or swapped since this job wrote to it, so items would be missing or doubled. "
                    + "Move it away to have it written again, or give another output."
            );
        }
    }

    public string Path { get; }

    public long Position => _checkpoint?.Position ?? 0;

    /// <summary>The job has written to the file, or at least claimed it.</summary>
    public bool HasBegun => _checkpoint is not null;

    /// <summary>The file holds this job's records and nothing else.</summary>
    public bool IsOwn => _checkpoint is { IsOwn: true } own && new FileInfo(Path).Length == own.Length + Footer.Length;

    /// <inheritdoc cref="FileCheckpoint.RemovalsAfter"/>
    public long? RemovalsAfter => _checkpoint?.RemovalsAfter;

    /// <summary>There is an earlier result, which only a trusted run may replace.</summary>
    public bool GuardsOldContent =>
        _replaces && _keepsTrustedResults() && (_previous.Exists || (!HasBegun && FilePaths.HasContent(Path)));

    /// <summary>True if the file holds something that stays, and that new records must fit in with.</summary>
    public bool HasContent => (HasBegun || !_replaces) && FilePaths.HasContent(Path);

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

    /// <summary>Adds the records of a batch of the log. Its removals are noted, and left for a rewrite.</summary>
    public void Append(IEnumerable<byte[]> records, long lastItem, bool hasRemovals = false)
    {
        using var file = Begin();
        var end = EndOfRecords(file);
        var length = end;
        using var fresh = new MemoryStream();
        foreach (var record in records)
        {
            var there = CountBytesAlreadyWritten(file, end, record);
            var isFirst = there == 0 && fresh.Length == 0 && length == end;
            if (
                isFirst
                && Footer.Length == 0
                && TailOf(file, end) is not ([] or [.., (byte)'\n'] or [0xEF, 0xBB, 0xBF])
            )
                fresh.Write("\n"u8);
            fresh.Write(record.AsSpan(there));
            if (fresh.Length >= PieceLength)
                length += WriteWithFooter(file, length, fresh);
        }

        length += WriteWithFooter(file, length, fresh);
        RandomAccess.FlushToDisk(file);
        Save(
            Advance(file, lastItem, _unrecorded ?? length) with
            {
                RemovalsAfter = RemovalsAfter ?? (hasRemovals ? Position : null),
            }
        );
    }

    /// <summary>Swaps the file for a new version in one step. The old one is there to be read until then.</summary>
    public void Rewrite(Action<Stream> write, long lastItem, bool appliesRemovals = false)
    {
        FileCheckpoint next;
        using (var draft = new FileStream(Draft, FileMode.Create))
        {
            if (!OperatingSystem.IsWindows() && File.Exists(Path))
                File.SetUnixFileMode(draft.SafeFileHandle, File.GetUnixFileMode(Path));
            write(draft);
            draft.Flush(flushToDisk: true);
            next = Advance(draft.SafeFileHandle, lastItem, EndOfRecords(draft.SafeFileHandle)) with
            {
                RemovalsAfter = appliesRemovals ? null : RemovalsAfter,
            };
        }

        _records.Write(_key, (next with { IsSwapping = true }).ToItem());
        File.Move(Draft, Path, overwrite: true);
        Save(next);
        _unrecorded = null;
    }

    /// <summary>Puts the earlier result back. A later run of the job starts the file afresh.</summary>
    public void RestoreOldContent()
    {
        _records.Write(_key, []);
        _checkpoint = null;
        _previous.Restore();
    }

    public void DiscardOldContent()
    {
        if (_checkpoint is { HasPrevious: true })
            Save(_checkpoint with { HasPrevious = false });
        if (_replaces)
            _previous.Delete();
    }

    private static string HashOfTail(SafeFileHandle file, long end) =>
        Convert.ToHexStringLower(XxHash3.Hash(TailOf(file, end)));

    private static byte[] TailOf(SafeFileHandle file, long end)
    {
        var tail = new byte[Math.Min(end, TailLength)];
        RandomAccess.Read(file, tail, end - tail.Length);
        return tail;
    }

    /// <summary>Empties a buffer of whole records into the file, and gives their length.</summary>
    private long WriteWithFooter(SafeFileHandle file, long at, MemoryStream records)
    {
        var length = records.Length;
        records.Write(Footer);
        RandomAccess.Write(file, records.GetBuffer().AsSpan(0, (int)records.Length), at);
        records.SetLength(0);
        return length;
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

        // A missing file is tried under another name, so that a program which waits for it does not see it come and go.
        var (path, options) = File.Exists(Path) ? (Path, FileOptions.None) : (Draft, FileOptions.DeleteOnClose);
        using var file = new FileStream(
            path,
            FileMode.OpenOrCreate,
            FileAccess.ReadWrite,
            FileShare.ReadWrite,
            0,
            options
        );
        if (!file.CanSeek)
            throw new IOException("It is not an ordinary file. For a pipe, use standard output.");
        return path == Path ? file.Length : 0;
    }

    private bool Fits(FileCheckpoint saved)
    {
        if (saved.HasPrevious && !_previous.Exists)
            return false;
        if (saved.Length == 0)
            return true;
        using var file = File.OpenHandle(Path, share: FileShare.ReadWrite);
        return RandomAccess.GetLength(file) >= saved.Length
            && (saved.Tail is null || saved.Tail == HashOfTail(file, saved.Length));
    }

    private FileCheckpoint Advance(SafeFileHandle file, long position, long length)
    {
        var last = _checkpoint ?? new(0, 0) { IsOwn = !HasContent, HasPrevious = _replaces && _previous.Exists };
        return last with { Position = position, Length = length, Tail = HashOfTail(file, length) };
    }

    private SafeFileHandle Begin()
    {
        if (!HasBegun && GuardsOldContent)
            _previous.Save();
        var file = File.OpenHandle(Path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite);
        if (!HasBegun)
        {
            if (_replaces && RandomAccess.GetLength(file) > 0)
                RandomAccess.SetLength(file, 0);
            Save(Advance(file, 0, EndOfRecords(file)));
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

    private void Save(FileCheckpoint checkpoint)
    {
        _records.Write(_key, checkpoint.ToItem());
        _checkpoint = checkpoint;
    }
}
