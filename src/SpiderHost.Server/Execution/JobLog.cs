using SpiderHost.Hosting;

namespace SpiderHost.Server.Execution;

/// <summary>A job's log file, which stops growing at a size limit. It is thread-safe.</summary>
internal sealed class JobLog : IDisposable
{
    private const long MaxBytes = 1L << 30;

    private readonly FileStream _file;

    public JobLog(string path)
    {
        PrivateFolder.Create(Path.GetDirectoryName(path)!);
        _file = new FileStream(
            path,
            FileMode.Append,
            FileAccess.Write,
            FileShare.ReadWrite | FileShare.Delete,
            bufferSize: 0
        );
    }

    /// <summary>Reads the pipe to its end even if the log is full, or the job would block on writing to it.</summary>
    public async Task CopyFrom(Stream pipe)
    {
        var buffer = new byte[16 << 10];
        while (await pipe.ReadAsync(buffer) is > 0 and var count)
            Write(buffer.AsSpan(0, count));
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            lock (_file)
            {
                if (_file.Position >= MaxBytes)
                    return;
                _file.Write(bytes);
                if (_file.Position >= MaxBytes)
                    _file.Write("\nThe log has reached its limit, and ends here.\n"u8);
            }
        }
        catch (IOException)
        {
            // The disk is full. The job will fail on its own writes, and report that.
        }
    }

    public void Dispose()
    {
        lock (_file)
            _file.Dispose();
    }
}
