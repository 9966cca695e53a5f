using System.IO.Compression;
using System.Runtime.InteropServices;
using ZstdSharp;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>Reads and decompresses a body, whole or not at all, and never beyond the limit.</summary>
internal static class BodyReader
{
    public const string Codings = "gzip, deflate, br, zstd";

    private const int MaxCodings = 4;

    // Without this, .NET takes half a compressed stream for the whole.
    static BodyReader() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    public static async ValueTask<ReadOnlyMemory<byte>> Read(
        Stream stream,
        long? length,
        int limit,
        CancellationToken cancellation
    )
    {
        if (length > limit)
            throw TooLarge(limit);

        // One spare byte lets the last read find the end without the buffer growing.
        var buffer = GC.AllocateUninitializedArray<byte>((int)Math.Min(length ?? 16_384, 4 << 20) + 1);
        var filled = 0;
        while (await stream.ReadAsync(buffer.AsMemory(filled), cancellation) is > 0 and var count)
        {
            if ((filled += count) > limit)
                throw TooLarge(limit);

            // A large Content-Length is believed once some megabytes have come, which saves the steps between.
            if (filled == buffer.Length)
                Array.Resize(ref buffer, (int)Math.Min(length >= filled ? length.Value + 1 : 2L * filled, limit + 1L));
        }
        return buffer.AsMemory(0, filled);
    }

    /// <summary>
    /// Streams a body to a file. A fault of the disk is a <see cref="UsageException"/>, to tell it from one of the
    /// network.
    /// </summary>
    public static async Task<long> Save(
        Stream stream,
        string path,
        int limitInMegabytes,
        CancellationToken cancellation
    )
    {
        var (block, length) = (new byte[1 << 18], 0L);
        using var file = OnDisk(path, () => File.OpenHandle(path, FileMode.Create, FileAccess.Write));
        while (await stream.ReadAsync(block, cancellation) is > 0 and var count)
        {
            if (length + count > (long)limitInMegabytes << 20)
                throw new BodyTooLargeException($"the file is larger than {limitInMegabytes} MB (FilesMaxSize)");
            length += OnDisk(path, () =>
            {
                RandomAccess.Write(file, block.AsSpan(0, count), length);
                return count;
            });
        }
        return length;
    }

    public static async ValueTask<ReadOnlyMemory<byte>> Decompress(
        ReadOnlyMemory<byte> body,
        IReadOnlyList<string> contentEncodings,
        int limit,
        CancellationToken cancellation
    )
    {
        foreach (
            var coding in contentEncodings
                .SelectMany(value => value.Split(',', StringSplitOptions.TrimEntries))
                .Reverse()
                .Take(MaxCodings)
        )
        {
            try
            {
                using var stream = body.IsEmpty ? null : Open(coding.ToLowerInvariant(), body);
                body = stream is null
                    ? body
                    : await Read(stream, Math.Min(4L * body.Length, limit), limit, cancellation);
            }
            catch (Exception error)
                when (error
                        is InvalidDataException
                            or InvalidOperationException
                            or ZstdException
                            or EndOfStreamException
                )
            {
                throw new InvalidDataException($"the {coding} body is cut short or damaged");
            }
        }
        return body;
    }

    private static BodyTooLargeException TooLarge(int limit) =>
        new($"the body is larger than {limit} bytes (DownloadMaxSize)");

    private static T OnDisk<T>(string path, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"Cannot write to {path}: {error.Message}");
        }
    }

    // Servers mislabel: a "gzip" body may be plain, and "deflate" comes with and without its zlib header.
    private static Stream? Open(string coding, ReadOnlyMemory<byte> body)
    {
        var bytes = MemoryMarshal.TryGetArray(body, out var segment) ? segment : body.ToArray();
        MemoryStream Source() => new(bytes.Array!, bytes.Offset, bytes.Count);
        return (coding, body.Span is [0x1F] or [0x1F, 0x8B, ..]) switch
        {
            ("gzip" or "x-gzip" or "deflate", true) => new GZipStream(Source(), CompressionMode.Decompress),
            ("deflate", _)
                when body.Span is [var first, var second, ..]
                    && (first & 0x0F) == 8
                    && ((first << 8) | second) % 31 == 0 => new ZLibStream(Source(), CompressionMode.Decompress),
            ("deflate", _) => new DeflateStream(Source(), CompressionMode.Decompress),
            ("br", _) => new BrotliStream(Source(), CompressionMode.Decompress),
            ("zstd", _) => new DecompressionStream(Source()),
            _ => null,
        };
    }
}

internal sealed class BodyTooLargeException(string message) : Exception(message);
