using System.Globalization;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;

namespace SpiderHost.Engine.Downloading.Archives;

/// <summary>A record to write. Its block is a head, and then a payload from memory or from a file.</summary>
internal sealed record WarcRecord(string Type, DateTimeOffset Date, string ContentType, byte[] Head)
{
    public string Id { get; } = $"<urn:uuid:{Guid.NewGuid()}>";

    public IReadOnlyList<(string Name, string? Value)> Fields { get; init; } = [];

    public ReadOnlyMemory<byte> Payload { get; init; }

    public string? PayloadFile { get; init; }

    public void WriteTo(Stream file, bool isGzipped)
    {
        using var packer = isGzipped ? new GZipStream(file, CompressionLevel.Optimal, leaveOpen: true) : null;
        var target = packer ?? file;
        target.Write(Header());
        target.Write(Head);
        ReadPayload(target.Write);
        target.Write("\r\n\r\n"u8);
    }

    private static string Digest(IncrementalHash hash) => $"sha256:{Convert.ToHexStringLower(hash.GetCurrentHash())}";

    private void ReadPayload(ByteReader.Sink sink)
    {
        sink(Payload.Span);
        using var file = PayloadFile is null ? Stream.Null : File.OpenRead(PayloadFile);
        new ByteReader(file).Copy(sink);
    }

    private byte[] Header()
    {
        using var block = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var payload = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        long length = Head.Length;
        block.AppendData(Head);
        ReadPayload(bytes =>
        {
            block.AppendData(bytes);
            payload.AppendData(bytes);
            length += bytes.Length;
        });

        (string Name, string? Value)[] fields =
        [
            ("WARC-Type", Type),
            ("WARC-Record-ID", Id),
            ("WARC-Date", Date.UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ss.ffffffZ", CultureInfo.InvariantCulture)),
            .. Fields,
            ("WARC-Block-Digest", Digest(block)),
            ("WARC-Payload-Digest", Type == "response" ? Digest(payload) : null),
            ("Content-Type", ContentType),
            ("Content-Length", $"{length}"),
        ];
        var lines = fields
            .Where(field => !string.IsNullOrEmpty(field.Value))
            .Select(field => $"{field.Name}: {field.Value}\r\n");
        return Encoding.UTF8.GetBytes($"WARC/1.1\r\n{string.Concat(lines)}\r\n");
    }
}
