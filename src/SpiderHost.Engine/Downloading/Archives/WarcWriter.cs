using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Downloading.Archives;

/// <summary>
/// Adds records to a WARC file. They are written before their page is committed, so a kill can leave only a part of a
/// record at the end, which the next run cuts off.
/// </summary>
internal sealed class WarcWriter : IDisposable
{
    private const long CheckpointInterval = 64 << 20;

    private readonly IRecordStore _records;
    private readonly IDisposable? _fileLock;
    private readonly FileStream _file;
    private readonly bool _isGzipped;
    private readonly SemaphoreSlim _turn = new(1);
    private long _checkpoint;

    public WarcWriter(string path, IRecordStore records, WarcRecord info)
    {
        (Path, _records) = (path, records);
        _fileLock = FileLock.Take(path);
        try
        {
            _file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite, 0);
            _isGzipped =
                _file.Length > 0
                    ? WarcScanner.IsGzipAt(_file, 0)
                    : path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
            CutAfterLastRecord(ScanToEnd());
            _file.Write(Encode([info]));
            SaveCheckpoint();
        }
        catch
        {
            _file?.Dispose();
            _fileLock?.Dispose();
            throw;
        }
    }

    public string Path { get; }

    private string CheckpointKey => $"warc {Path}";

    public async Task Write(WarcRecord[] records)
    {
        // Pages are compressed side by side. A downloaded file may not fit in memory, so it takes its turn first.
        var encoded = Array.Exists(records, record => record.PayloadFile is not null) ? null : Encode(records);
        await _turn.WaitAsync();
        var start = _file.Position;
        try
        {
            _file.Write(encoded);
            foreach (var record in encoded is null ? records : [])
                record.WriteTo(_file, _isGzipped);
            if (_file.Position - _checkpoint > CheckpointInterval)
                SaveCheckpoint();
        }
        catch (IOException)
        {
            _file.SetLength(start);
            throw;
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose()
    {
        _file.Flush(flushToDisk: true);
        _file.Dispose();
        _fileLock?.Dispose();
        _turn.Dispose();
    }

    private byte[] Encode(WarcRecord[] records)
    {
        using var bytes = new MemoryStream();
        foreach (var record in records)
            record.WriteTo(bytes, _isGzipped);
        return bytes.ToArray();
    }

    /// <summary>A resumed job reads only what follows its checkpoint, if a whole record still starts there.</summary>
    private WarcScanner ScanToEnd()
    {
        var checkpoint = (long)(_records.Read(CheckpointKey)?["length"] as decimal? ?? 0);
        var scanner = new WarcScanner(Path);
        int CountFrom(long start) => scanner.Scan((_, _) => true, start).Count();
        try
        {
            if (checkpoint > 0 && CountFrom(checkpoint) > 0)
                return scanner;
        }
        catch (InvalidDataException)
        {
            // The file has been swapped, or is damaged. Reading all of it tells which.
        }

        scanner = new WarcScanner(Path);
        CountFrom(0);
        return scanner.NeedsUnpacking
            ? throw new InvalidDataException("It was gzipped as a whole, so records cannot be added to it.")
            : scanner;
    }

    private void CutAfterLastRecord(WarcScanner scanned)
    {
        _file.SetLength(_file.Position = scanned.WholeLength);

        // In a plain file, the kill may have come among the line breaks that end a record.
        if (!_isGzipped && scanned is { WholeLength: > 0, ClosingBytes: < 4 })
            _file.Write("\r\n\r\n"u8[(int)scanned.ClosingBytes..]);
    }

    private void SaveCheckpoint()
    {
        _file.Flush(flushToDisk: true);
        _checkpoint = _file.Position;
        _records.Write(CheckpointKey, new Item { ["length"] = (decimal)_checkpoint });
    }
}
