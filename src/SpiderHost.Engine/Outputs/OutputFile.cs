using Microsoft.Win32.SafeHandles;
using SpiderHost.Engine.Jobs;

namespace SpiderHost.Engine.Outputs;

/// <summary>
/// A file that gets each record exactly once. The job remembers the last item written and the file's length then. After
/// a crash, what lies beyond that length is compared with the records to come, and skipped where it is the same. Nothing
/// is cut off, so what another program added in the meantime is safe.
/// </summary>
internal sealed class OutputFile
{
    private readonly JobStore _store;
    private readonly string _key;
    private readonly bool _replaces;
    private bool _hasBegun;

    // Where the records that a crash left unrecorded would start; null once they are passed.
    private long? _unrecorded;

    public OutputFile(OutputTarget target, JobStore store)
    {
        _store = store;
        _key = $"output {target.Path}";
        _replaces = target.Replaces;
        Path = new FileInfo(target.Path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName : target.Path;
        var saved = store.Read(_key);
        if (saved?["swapping"] is true && File.Exists(Draft))
            File.Move(Draft, Path, overwrite: true);
        var length = CheckWritable();

        // A file that has been taken away is written again from the first item.
        if (saved is not null && (length > 0 || saved.Get<long>("length") == 0))
            (_hasBegun, Position, _unrecorded) = (true, saved.Get<long>("item"), saved.Get<long>("length"));
    }

    public string Path { get; }

    public long Position { get; private set; }

    /// <summary>True if the file holds something that stays, and that new records must fit in with.</summary>
    public bool HasContent => (_hasBegun || !_replaces) && new FileInfo(Path) is { Exists: true, Length: > 0 };

    private string Draft => $"{Path}.spiderhost-draft";

    public void Append(IEnumerable<byte[]> records, long lastItem)
    {
        using var file = Begin();
        var end = RandomAccess.GetLength(file);
        using var fresh = new MemoryStream();
        foreach (var record in records)
        {
            var there = SkipWhatIsThere(file, end, record);
            if (there == 0 && fresh.Length == 0 && !EndsWithLineBreak(file, end))
                fresh.Write("\n"u8);
            fresh.Write(record.AsSpan(there));
        }
        RandomAccess.Write(file, fresh.GetBuffer().AsSpan(0, (int)fresh.Length), end);
        RandomAccess.FlushToDisk(file);
        Save(lastItem, _unrecorded ?? end + fresh.Length);
    }

    /// <summary>Swaps the file for a new version of what it holds, in one step.</summary>
    public void Rewrite(Action<Stream> write)
    {
        Begin().Dispose();
        long length;
        using (var draft = new FileStream(Draft, FileMode.Create))
        {
            if (!OperatingSystem.IsWindows())
                File.SetUnixFileMode(draft.SafeFileHandle, File.GetUnixFileMode(Path));
            write(draft);
            draft.Flush(flushToDisk: true);
            length = draft.Length;
        }
        Save(Position, length, isSwapping: true);
        File.Move(Draft, Path, overwrite: true);
        Save(Position, length);
        _unrecorded = null;
    }

    public void Complete(bool isSound)
    {
        if (isSound)
            Begin().Dispose();
    }

    private static bool EndsWithLineBreak(SafeFileHandle file, long end)
    {
        Span<byte> tail = stackalloc byte[3];
        return end == 0 || tail[..RandomAccess.Read(file, tail, Math.Max(0, end - 3))] is [.., (byte)'\n'] or [0xEF, 0xBB, 0xBF];
    }

    private long CheckWritable()
    {
        if (Directory.Exists(Path))
            throw new IOException("It is a folder. Give a file's name.");
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(Path)!);
        var options = File.Exists(Path) ? FileOptions.None : FileOptions.DeleteOnClose;
        using var file = new FileStream(Path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite, 0, options);
        return file.CanSeek ? file.Length : throw new IOException("It is not an ordinary file. For a pipe, use standard output.");
    }

    private SafeFileHandle Begin()
    {
        var file = File.OpenHandle(Path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite);
        if (!_hasBegun)
        {
            if (_replaces && RandomAccess.GetLength(file) > 0)
                RandomAccess.SetLength(file, 0);
            Save(0, RandomAccess.GetLength(file));
            _hasBegun = true;
        }
        return file;
    }

    /// <summary>How many of the record's bytes the file has already: all, none, or those before the crash.</summary>
    private int SkipWhatIsThere(SafeFileHandle file, long end, byte[] record)
    {
        if (_unrecorded is not { } at)
            return 0;
        var there = new byte[Math.Clamp(end - at, 0, record.Length)];
        RandomAccess.Read(file, there, at);
        var same = record.AsSpan().StartsWith(there) ? there.Length : 0;
        _unrecorded = same == record.Length ? at + same : null;
        return same;
    }

    private void Save(long item, long length, bool isSwapping = false)
    {
        Position = item;
        _store.Write(_key, new Item { ["item"] = item, ["length"] = length, ["swapping"] = isSwapping });
    }
}
