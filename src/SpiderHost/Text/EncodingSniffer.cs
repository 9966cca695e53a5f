using System.Text;
using System.Text.Unicode;
using UtfUnknown;

namespace SpiderHost.Text;

/// <summary>
/// Finds a body's encoding: its byte-order mark, the header, its own declaration, valid UTF-8, then a guess.
/// </summary>
internal static class EncodingSniffer
{
    private const int GuessBytes = 64 * 1024;
    private const float MinConfidence = 0.5f;

    public static Encoding Detect(ReadOnlySpan<byte> body, string? contentType) =>
        FromByteOrderMark(body)
        ?? Charsets.Find(DeclaredCharset.InContentType(contentType))
        ?? DeclaredCharset.InMarkup(body)
        ?? (Utf8.IsValid(body) ? Encoding.UTF8 : Guess(body));

    public static Encoding? FromByteOrderMark(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, ..] or [(byte)'<', 0, > 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, (byte)'<', 0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    public static string Decode(ReadOnlySpan<byte> bytes, Encoding encoding) =>
        encoding.GetString(bytes.StartsWith(encoding.Preamble) ? bytes[encoding.Preamble.Length..] : bytes);

    public static ReadOnlyMemory<byte> WithoutPreamble(ReadOnlyMemory<byte> body, Encoding encoding) =>
        body.Span.StartsWith(encoding.Preamble) ? body[encoding.Preamble.Length..] : body;

    private static Encoding Guess(ReadOnlySpan<byte> body)
    {
        var sample = body[Math.Max(0, body.IndexOfAnyInRange((byte)0x80, (byte)0xFF) - 64)..];
        sample = sample[..Math.Min(sample.Length, GuessBytes)];
        if (IsMostlyUtf8(sample))
            return Encoding.UTF8;
        var guess = CharsetDetector.DetectFromBytes(sample.ToArray()).Detected;
        return (guess?.Confidence >= MinConfidence ? Charsets.Find(guess.EncodingName) : null) ?? Charsets.Windows1252;
    }

    // A UTF-8 page with a teaser cut in the middle of a character is still a UTF-8 page.
    public static bool IsMostlyUtf8(ReadOnlySpan<byte> sample)
    {
        var text = Encoding.UTF8.GetString(sample);
        return text.Count(character => character > 0x7F) > 2 * text.AsSpan().Count('\uFFFD');
    }
}
