using System.IO.Compression;
using System.Text.Json;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.Jobs;

/// <summary>
/// A response as a job or the cache keeps it: a version byte, then in Brotli its length, a line of JSON and the body.
/// </summary>
internal static class ResponseCodec
{
    private const byte FormatVersion = 1;

    public static byte[] Encode(Response response, Secrets secrets)
    {
        var head = new Item
        {
            ["url"] = response.Url,
            ["status"] = response.Status,
            ["public"] = response.IsFromPublic,
            ["headers"] = RequestCodec.ToList(response.Headers),
            ["redirects"] = response.Redirects.Select(hop => (object?)new List<object?> { hop.Url, hop.Status }),
        };
        var plain = secrets.Seal([.. PlainJson.ToBytes(head), (byte)'\n', .. response.Body.Span]);
        using var stored = new MemoryStream();
        stored.WriteByte(FormatVersion);
        using (var packer = new BrotliStream(stored, CompressionLevel.Fastest))
            packer.Write([.. BitConverter.GetBytes(plain.Length), .. plain]);
        return stored.ToArray();
    }

    /// <summary>Null if the data is damaged or of a newer format, so that the page is downloaded again.</summary>
    public static Response? Decode(byte[] stored, Request request, Secrets secrets)
    {
        if (stored is not [FormatVersion, ..])
            return null;
        try
        {
            using var reader = new BinaryReader(
                new BrotliStream(new MemoryStream(stored, 1, stored.Length - 1), CompressionMode.Decompress)
            );
            var plain = new byte[reader.ReadInt32()];
            reader.ReadExactly(plain);
            plain = secrets.Unseal(plain);
            var end = Array.IndexOf(plain, (byte)'\n');
            var head = (Item)PlainJson.Parse(plain.AsMemory(0, end))!;
            var hops = ((List<object?>)head["redirects"]!)
                .Cast<List<object?>>()
                .Select(hop => new Redirect((string)hop[0]!, (int)(decimal)hop[1]!));
            return new Response(
                request,
                (int)(decimal)head["status"]!,
                RequestCodec.ToHeaders(head["headers"]),
                plain.AsMemory(end + 1)
            )
            {
                Url = (string)head["url"]!,
                IsFromPublic = head["public"] is true,
            }.For(request, [.. hops]);
        }
        catch (Exception error)
            when (error
                    is InvalidDataException
                        or InvalidOperationException
                        or EndOfStreamException
                        or JsonException
                        or ArgumentException
                        or OverflowException
            )
        {
            return null;
        }
    }
}
