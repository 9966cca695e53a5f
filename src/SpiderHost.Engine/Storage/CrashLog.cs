using System.Globalization;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;

namespace SpiderHost.Engine.Storage;

/// <summary>
/// Counts the processes that have died while the spider's code ran on a page. Each thread writes the page that it is
/// running into a mapped file, which costs no system call and outlasts the process.
/// </summary>
internal sealed class CrashLog : IDisposable
{
    public const string FileName = "job.running";

    private const string RecordKey = "deaths";
    private const int Slots = 512;
    private const int MaxPages = 1000;

    private static int s_threads;

    [ThreadStatic]
    private static int? s_slot;

    private readonly string _path;
    private readonly IRecordStore _records;
    private readonly Dictionary<long, int> _deaths;
    private readonly MemoryMappedViewAccessor _view;

    public CrashLog(string folder, IRecordStore records)
    {
        _path = Path.Combine(folder, FileName);
        _records = records;
        _deaths = (records.Read(RecordKey) ?? []).ToDictionary(
            each => long.Parse(each.Key, CultureInfo.InvariantCulture),
            each => (int)(decimal)each.Value!
        );
        var running = File.Exists(_path) ? MemoryMarshal.Cast<byte, long>(File.ReadAllBytes(_path)).ToArray() : [];
        foreach (var page in running.Where(page => page != 0).Distinct())
            _deaths[page] = _deaths.GetValueOrDefault(page) + 1;

        // The bytes are written, since a full disk would otherwise show only when the mapping is touched.
        File.WriteAllBytes(_path, new byte[Slots * sizeof(long)]);
        if (_deaths.Count > 0)
            records.Write(
                RecordKey,
                new(
                    _deaths
                        .TakeLast(MaxPages)
                        .Select(each => KeyValuePair.Create($"{each.Key}", (object?)(decimal)each.Value))
                )
            );
        using var file = MemoryMappedFile.CreateFromFile(_path, FileMode.Open);
        _view = file.CreateViewAccessor();
    }

    public int DeathsOf(long page) => _deaths.GetValueOrDefault(page);

    /// <summary>Notes the page that this thread runs, or 0 for none.</summary>
    public void SetRunning(long page)
    {
        s_slot ??= Interlocked.Increment(ref s_threads) % Slots;
        try
        {
            _view.Write(s_slot.Value * sizeof(long), page);
        }
        catch (ObjectDisposedException)
        {
            // Code that the crawl left behind is still running.
        }
    }

    /// <summary>The process has survived its run, so no page is under suspicion any more.</summary>
    public void Clear()
    {
        if (_deaths.Count > 0)
            _records.Write(RecordKey, []);
    }

    public void Dispose()
    {
        _view.Dispose();
        if (File.Exists(_path))
            File.Delete(_path);
    }
}
