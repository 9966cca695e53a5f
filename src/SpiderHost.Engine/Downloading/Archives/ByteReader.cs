using System.IO.Hashing;
using System.Text;

namespace SpiderHost.Engine.Downloading.Archives;

/// <summary>Reads lines and runs of bytes from a stream, up to a limit that the caller can move.</summary>
internal sealed class ByteReader(Stream stream)
{
    private const int MaxLineLength = 1 << 17;

    private readonly byte[] _buffer = new byte[1 << 14];
    private int _start;
    private int _end;

    public delegate void Sink(ReadOnlySpan<byte> bytes);

    /// <summary>How many bytes have been taken.</summary>
    public long Position { get; private set; }

    /// <summary>The position at which the input seems to end.</summary>
    public long Limit { get; set; } = long.MaxValue;

    /// <summary>Gets every byte that is read from the stream.</summary>
    public Crc32? Checksum { get; init; }

    /// <summary>Some of the bytes to come. Empty only at the end.</summary>
    public ReadOnlySpan<byte> Peek()
    {
        if (_start == _end && Position < Limit)
        {
            (_start, _end) = (0, stream.Read(_buffer));
            Checksum?.Append(_buffer.AsSpan(0, _end));
        }
        return _buffer.AsSpan(_start, (int)Math.Min(_end - _start, Limit - Position));
    }

    /// <summary>A line without its ending, with one character for each byte. Null at the end.</summary>
    public string? ReadLine()
    {
        var line = "";
        while (Peek() is { IsEmpty: false } bytes)
        {
            var end = bytes.IndexOf((byte)'\n');
            line += Encoding.Latin1.GetString(end < 0 ? bytes : bytes[..end]);
            Advance(end < 0 ? bytes.Length : end + 1);
            if (end >= 0)
                return line.TrimEnd('\r');
            if (line.Length > MaxLineLength)
                throw new InvalidDataException($"a header is longer than {MaxLineLength >> 10} KB");
        }
        return line.Length == 0 ? null : line;
    }

    /// <summary>Header lines, up to the blank one after them. One that is malformed is left out.</summary>
    public Headers ReadHeaders()
    {
        var (lines, start) = (new List<KeyValuePair<string, string>>(), Position);
        while (ReadLine() is { Length: > 0 } line)
        {
            if (Position - start > 8 * MaxLineLength)
                throw new InvalidDataException("the headers are larger than 1 MB");
            if (line[0] is ' ' or '\t' && lines is [.., var (folded, first)])
                lines[^1] = new(folded, $"{first} {line.Trim(' ', '\t')}");
            else if (line.Split(':', 2) is [var name, var value] && Headers.IsValidName(name.TrimEnd(' ')))
                lines.Add(new(name.TrimEnd(' '), value.Trim(' ', '\t')));
        }
        return new Headers(lines);
    }

    public void SkipLineBreaks()
    {
        while (Peek() is [(byte)'\r' or (byte)'\n', ..])
            Advance(1);
    }

    /// <summary>Returns how many bytes there were. With no sink they are skipped.</summary>
    public long Copy(Sink? sink, long count = long.MaxValue)
    {
        var left = count;
        while (left > 0 && Peek() is { IsEmpty: false } bytes)
        {
            bytes = bytes[..(int)Math.Min(bytes.Length, left)];
            sink?.Invoke(bytes);
            Advance(bytes.Length);
            left -= bytes.Length;
        }
        return count - left;
    }

    private void Advance(int count)
    {
        _start += count;
        Position += count;
    }
}
