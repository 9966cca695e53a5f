using System.Buffers;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>
/// An HTTP/1 connection that leaves out header lines with no colon or a bad name, as browsers do, where .NET would
/// refuse the whole response. The first bytes read after a write are taken for a response's head.
/// </summary>
internal sealed class HeaderRepairStream(Stream inner) : Stream
{
    private ReadOnlyMemory<byte> _buffered;
    private volatile bool _expectsHead;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (_buffered.IsEmpty)
        {
            var count = await inner.ReadAsync(buffer, cancellationToken);
            if (!_expectsHead || count == 0)
                return count;
            _expectsHead = false;
            if (HeadLength(buffer.Span[..count]) is { } length && IsValid(buffer.Span[..length]))
                return count;
            _buffered = await ReadAndRepair(buffer[..count], cancellationToken);
        }
        var taken = Math.Min(buffer.Length, _buffered.Length);
        _buffered[..taken].CopyTo(buffer);
        _buffered = taken == _buffered.Length ? default : _buffered[taken..];
        return taken;
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        _expectsHead = true;
        return inner.WriteAsync(buffer, cancellationToken);
    }

    public override Task FlushAsync(CancellationToken cancellationToken) => inner.FlushAsync(cancellationToken);

    public override int Read(byte[] buffer, int offset, int count) =>
        ReadAsync(buffer.AsMemory(offset, count)).AsTask().GetAwaiter().GetResult();

    public override void Write(byte[] buffer, int offset, int count) =>
        WriteAsync(buffer.AsMemory(offset, count)).AsTask().GetAwaiter().GetResult();

    public override void Flush() => inner.Flush();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            inner.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>
    /// The length up to the blank line after the final head; 0 for what is not HTTP, as in a tunnel; null if more must
    /// be read.
    /// </summary>
    private static int? HeadLength(ReadOnlySpan<byte> data)
    {
        if (!data.StartsWith("HTTP/"u8))
            return "HTTP/"u8.StartsWith(data) ? null : 0;
        for (var (at, start) = (0, 0); data[at..].IndexOf((byte)'\n') is >= 0 and var length;)
        {
            var isBlank = length == 0 || (length == 1 && data[at] == '\r');
            at += length + 1;
            if (isBlank && data[start..at] is not [_, _, _, _, _, _, _, _, _, (byte)'1', ..])
                return at;
            start = isBlank ? at : start;
        }
        return null;
    }

    private static bool IsValid(ReadOnlySpan<byte> head)
    {
        foreach (var line in head.Split((byte)'\n'))
        {
            if (!IsValidLine(head[line]))
                return false;
        }
        return true;
    }

    private static bool IsValidLine(ReadOnlySpan<byte> line) =>
        line is [] or [(byte)'\r'] or [(byte)' ' or (byte)'\t', ..]
        || line.StartsWith("HTTP/"u8)
        || (line.IndexOf((byte)':') is > 0 and var colon && Headers.IsValidName(line[..colon].TrimEnd((byte)' ')));

    private static byte[] Repair(ReadOnlySpan<byte> data, int headLength)
    {
        var repaired = new List<byte>(data.Length);
        foreach (var line in data[..(headLength - 1)].Split((byte)'\n'))
        {
            if (IsValidLine(data[line]))
                repaired.AddRange([.. data[line], (byte)'\n']);
        }
        return [.. repaired, .. data[headLength..]];
    }

    private async ValueTask<ReadOnlyMemory<byte>> ReadAndRepair(
        ReadOnlyMemory<byte> first,
        CancellationToken cancellation
    )
    {
        var data = new ArrayBufferWriter<byte>();
        data.Write(first.Span);
        while (
            HeadLength(data.WrittenSpan) is null
            && data.WrittenCount <= HttpClients.MaxHeaderKilobytes * 1024
            && await inner.ReadAsync(data.GetMemory(4096), cancellation) is > 0 and var count
        )
        {
            data.Advance(count);
        }
        return HeadLength(data.WrittenSpan) is > 0 and var length
            ? Repair(data.WrittenSpan, length)
            : data.WrittenMemory;
    }
}
