using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using SpiderHost.Engine.Downloading.Network;

namespace SpiderHost.Engine.Downloading.Archives;

/// <summary>
/// An HTTP response that is being read from a record. Its faults are <see cref="InvalidDataException"/>.
/// </summary>
internal sealed partial class ArchivedResponse : IDisposable
{
    private readonly Stream _stream;
    private readonly ByteReader _block;

    public ArchivedResponse(RecordPlace place)
    {
        var file = WarcScanner.Open(place.File);
        file.Position = place.Offset;
        _stream = WarcScanner.IsGzipAt(file, place.Offset) ? new GZipStream(file, CompressionMode.Decompress) : file;
        try
        {
            _block = new ByteReader(_stream);
            Record = WarcHeader.Read(_block) ?? throw new InvalidDataException("the file has changed");
            (Status, Headers) = ReadHead(Record, _block);
        }
        catch
        {
            _stream.Dispose();
            throw;
        }
    }

    public WarcHeader Record { get; }

    /// <summary>0 if the record has no HTTP head, as a revisit may not.</summary>
    public int Status { get; }

    public Headers Headers { get; }

    public static (int Status, Headers Headers) ReadHead(WarcHeader record, ByteReader block)
    {
        if (record.Type == "resource")
            return (200, new Headers(record["Content-Type"] is { } type ? [new("Content-Type", type)] : []));
        while (block.Peek().StartsWith("H"u8) && StatusLine().Match(block.ReadLine()!) is { Success: true } line)
        {
            var status = int.Parse(line.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
            var headers = block.ReadHeaders();
            if (status >= 200)
                return (status, headers);
        }
        return (0, new Headers([]));
    }

    /// <summary>Copies the body without its chunks' framing, but still compressed if it was sent so.</summary>
    public void CopyBody(Stream target, long limit, string limitSetting)
    {
        if (Record.IsPartial)
            throw new InvalidDataException("the archiver kept only a part of it");
        var length = 0L;
        void Write(ReadOnlySpan<byte> bytes)
        {
            if ((length += bytes.Length) > limit)
                throw new BodyTooLargeException($"the body is larger than {limit} bytes ({limitSetting})");
            target.Write(bytes);
        }

        if (Headers["Transfer-Encoding"]?.Contains("chunked", StringComparison.OrdinalIgnoreCase) == true)
            CopyChunks(Write);
        else if (_block.Copy(Write) < ClaimedLength())
            throw new InvalidDataException("its body is cut short");
    }

    public void Dispose() => _stream.Dispose();

    private static long? SizeOfChunk(string? line) =>
        ChunkLine().Match(line ?? "") is { Success: true } match
            ? long.Parse(match.Groups[1].ValueSpan, NumberStyles.HexNumber, CultureInfo.InvariantCulture)
            : null;

    // The length of a compressed body is not checked, since some archivers unpack it and leave the headers.
    private long ClaimedLength() =>
        Headers["Content-Encoding"] is null && long.TryParse(Headers["Content-Length"], out var claimed) ? claimed : 0;

    private void CopyChunks(ByteReader.Sink write)
    {
        // Some archivers take the framing off, and leave the header.
        var start = _block.Peek();
        var firstLine = System.Text.Encoding.Latin1.GetString(start[..Math.Min(start.Length, 200)]).Split("\r\n")[0];
        if (SizeOfChunk(firstLine) is null)
        {
            _block.Copy(write);
            return;
        }

        while (SizeOfChunk(_block.ReadLine()) is { } size)
        {
            if (size == 0)
                return;
            if (_block.Copy(write, size) < size || _block.ReadLine() != "")
                break;
        }
        throw new InvalidDataException("its chunked body is cut short or damaged");
    }

    [GeneratedRegex(@"^HTTP/[\d.]+ +([1-9][0-9]{2})\b")]
    private static partial Regex StatusLine();

    [GeneratedRegex(@"^([0-9a-fA-F]{1,15})[ \t]*(;.*)?\z")]
    private static partial Regex ChunkLine();
}

internal readonly record struct RecordPlace(string File, long Offset);
