using System.IO.Compression;
using System.Text;
using System.Text.Json;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Rendering;

namespace SpiderHost.Engine.Storage;

/// <summary>
/// A response as a job or the cache keeps it: a version byte, then in Brotli its length, a line of JSON and the body.
/// </summary>
internal static class ResponseCodec
{
    private const byte FormatVersion = 1;

    public static byte[] Encode(Response response, Secrets secrets)
    {
        var plain = secrets.Seal([.. PlainJson.ToBytes(HeadOf(response)), (byte)'\n', .. response.Body.Span]);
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
            return FromHead((Item)PlainJson.Parse(plain.AsMemory(0, end))!, request, plain.AsMemory(end + 1));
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

    private static Item HeadOf(Response response) =>
        new()
        {
            ["url"] = response.Url,
            ["status"] = response.Status,
            ["public"] = response.IsFromPublic,
            ["downloaded"] = response.DownloadedAt?.ToUnixTimeMilliseconds(),
            ["headers"] = RequestCodec.ToList(response.Headers),
            ["redirects"] = response.Redirects.Select(hop => (object?)new List<object?> { hop.Url, hop.Status }),
            ["drawing"] = response.RenderResult is { } rendered ? ToItem(rendered) : null,
        };

    private static Item ToItem(RenderResult rendered) =>
        new()
        {
            ["replies"] = rendered.JsonReplies.Select(reply => HeadOf(reply).Then(new Item { ["text"] = reply.Text })),
            ["results"] = rendered.ScriptResults,
            ["screenshots"] = rendered.Screenshots.Select(png => Convert.ToBase64String(png)),
        };

    private static Response FromHead(Item head, Request request, ReadOnlyMemory<byte> body)
    {
        var response = new Response(
            request,
            (int)(decimal)head["status"]!,
            RequestCodec.ToHeaders(head["headers"]),
            body
        )
        {
            Url = (string)head["url"]!,
            IsFromPublic = head["public"] is true,
            DownloadedAt = head["downloaded"] is decimal time
                ? DateTimeOffset.FromUnixTimeMilliseconds((long)time)
                : null,
            RenderResult = head["drawing"] is Item rendered ? ToRenderResult(rendered) : null,
        };
        var hops = Each<List<object?>>(head["redirects"])
            .Select(hop => new Redirect((string)hop[0]!, (int)(decimal)hop[1]!));
        return response.For(request, [.. hops]);
    }

    private static RenderResult ToRenderResult(Item stored) =>
        new()
        {
            JsonReplies = [.. Each<Item>(stored["replies"]).Select(ReplyFrom)],
            ScriptResults = (List<object?>)stored["results"]!,
            Screenshots = [.. Each<string>(stored["screenshots"]).Select(Convert.FromBase64String)],
        };

    private static Response ReplyFrom(Item head) =>
        FromHead(
            head,
            new Request((string)head["url"]!) { Encoding = "utf-8" },
            Encoding.UTF8.GetBytes((string)head["text"]!)
        );

    private static IEnumerable<T> Each<T>(object? list) => ((List<object?>)list!).Cast<T>();
}
