using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace SpiderHost.Engine.Downloading.Archives;

/// <summary>
/// Walks through a WARC file's records, and tells where each starts. In a gzipped file each record is normally a gzip
/// member of its own, which lets it be read without those before it.
/// </summary>
internal sealed class WarcScanner(string path)
{
    private const int TrailerLength = 8;

    // More than DeflateStream reads ahead.
    private const int MaxReadAhead = 1 << 17;

    /// <summary>Where the last whole record ends.</summary>
    public long WholeLength { get; private set; }

    /// <summary>How many line-break bytes follow the last whole record's block. There should be four.</summary>
    public long ClosingBytes { get; private set; }

    /// <summary>The file ends within a record, as after a crash.</summary>
    public bool IsCutShort { get; private set; }

    /// <summary>The scan stopped, because the file's gzip members are not its records.</summary>
    public bool NeedsUnpacking { get; private set; }

    public static FileStream Open(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);

    public static bool IsGzipAt(FileStream file, long offset)
    {
        Span<byte> start = stackalloc byte[2];
        return start[..RandomAccess.Read(file.SafeFileHandle, start, offset)] is [0x1F] or [0x1F, 0x8B];
    }

    /// <summary>
    /// Gives what <paramref name="read"/> makes of each record that proves whole. Damage before the file's end is an
    /// <see cref="InvalidDataException"/>.
    /// </summary>
    public IEnumerable<(long Offset, T Value)> Scan<T>(Func<WarcHeader, ByteReader, T> read, long start = 0)
    {
        using var file = Open(path);
        file.Position = WholeLength = start;
        var plain = IsGzipAt(file, 0) ? null : new ByteReader(file);
        while (WholeLength < file.Length)
        {
            var offset = WholeLength;
            List<T> records;
            try
            {
                records = plain is null ? ReadMember(file, read) : ReadRecord(plain, read);
            }
            catch (Exception error)
                when (error is EndOfStreamException
                    || (error is InvalidDataException && plain is null && HasOnlyRunOut(file, offset, error))
                )
            {
                IsCutShort = true;
                yield break;
            }
            catch (InvalidDataException error)
            {
                throw new InvalidDataException(
                    offset == 0 ? "It is not a WARC file." : $"It is damaged at byte {offset}: {error.Message}."
                );
            }
            if (NeedsUnpacking)
                yield break;
            WholeLength = plain is null ? file.Position : start + plain.Position;
            foreach (var record in records)
                yield return (offset, record);
        }
    }

    /// <summary>The next record, or none at the end.</summary>
    private List<T> ReadRecord<T>(ByteReader reader, Func<WarcHeader, ByteReader, T> read)
    {
        if (WarcHeader.Read(reader) is not { } header)
            return [];
        var value = read(header, reader);
        reader.Copy(sink: null);
        if (reader.Position < reader.Limit)
            throw new EndOfStreamException();
        reader.Limit = long.MaxValue;
        var blockEnd = reader.Position;
        reader.SkipLineBreaks();
        ClosingBytes = reader.Position - blockEnd;
        return [value];
    }

    // DeflateStream has one exception for data that is damaged and data that stops, so the place must tell them apart.
    private static bool HasOnlyRunOut(FileStream file, long offset, Exception error) =>
        file.Position >= file.Length && IsGzipAt(file, offset) && (offset > 0 || error.Message != WarcHeader.NoRecord);

    private static void SkipGzipHeader(FileStream file)
    {
        var start = new byte[10];
        var length = file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        if (!((ReadOnlySpan<byte>)[0x1F, 0x8B, 8]).StartsWith(start.AsSpan(0, Math.Min(length, 3))))
            throw new InvalidDataException("no gzip member starts there");
        if (length < start.Length)
            throw new EndOfStreamException();
        var (hasCrc, hasExtra, hasName, hasComment) = (Has(2), Has(4), Has(8), Has(16));
        bool Has(int flag) => (start[3] & flag) != 0;

        var extraLength = hasExtra ? file.ReadByte() + (file.ReadByte() << 8) : 0;
        file.Seek(Math.Max(0, extraLength), SeekOrigin.Current);
        for (var texts = (hasName ? 1 : 0) + (hasComment ? 1 : 0); texts > 0;)
            texts -= file.ReadByte() <= 0 ? 1 : 0;
        file.Seek(hasCrc ? 2 : 0, SeekOrigin.Current);
    }

    // DeflateStream reads past the end of its data and does not say how far. The member's trailer, which is its
    // checksum and its length, marks the place.
    private static void SeekPastTrailer(FileStream file, long dataStart, ByteReader content)
    {
        Span<byte> trailer = stackalloc byte[TrailerLength];
        BinaryPrimitives.WriteUInt32LittleEndian(trailer, content.Checksum!.GetCurrentHashAsUInt32());
        BinaryPrimitives.WriteUInt32LittleEndian(trailer[4..], unchecked((uint)content.Position));

        // The shortest deflate data has two bytes.
        var from = Math.Max(dataStart + 2, file.Position - MaxReadAhead);
        var window = new byte[Math.Max(0, file.Position + TrailerLength - from)];
        var at = window.AsSpan(0, RandomAccess.Read(file.SafeFileHandle, window, from)).IndexOf(trailer);
        if (at < 0)
            throw new InvalidDataException("a checksum is wrong");
        file.Position = from + at + TrailerLength;
    }

    private List<T> ReadMember<T>(FileStream file, Func<WarcHeader, ByteReader, T> read)
    {
        SkipGzipHeader(file);
        var dataStart = file.Position;
        using var inflater = new DeflateStream(file, CompressionMode.Decompress, leaveOpen: true);
        var content = new ByteReader(inflater) { Checksum = new Crc32() };
        try
        {
            var records = ReadRecord(content, read);
            NeedsUnpacking = !content.Peek().IsEmpty;
            if (!NeedsUnpacking)
                SeekPastTrailer(file, dataStart, content);
            return records;
        }
        catch (EndOfStreamException)
        {
            // If the member is whole, the record goes on in the next.
            SeekPastTrailer(file, dataStart, content);
            NeedsUnpacking = true;
            return [];
        }
    }
}
