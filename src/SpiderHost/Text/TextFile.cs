using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace SpiderHost.Text;

/// <summary>
/// Reads a user's file as editors save it: UTF-8, UTF-16 or UTF-32, with or without a mark, or Windows-1252.
/// </summary>
internal static partial class TextFile
{
    public static string Read(string path) => DecodeStrictly(File.ReadAllBytes(path), path);

    /// <summary>
    /// For code and settings, where a wrong guess must not pass: what is not Unicode must look Western.
    /// </summary>
    public static string DecodeStrictly(ReadOnlySpan<byte> bytes, string path)
    {
        var text = Decode(bytes);
        if (
            FromStart(bytes) is not null
            || Utf8.IsValid(bytes)
            || NotWestern().Match(text) is not { Success: true } odd
        )
            return text;
        throw new UsageException(
            $"{ShownPath.Of(path)}, line {text.AsSpan(0, odd.Index).Count('\n') + 1}: this is not UTF-8, "
                + "and its encoding cannot be told. Save the file as UTF-8."
        );
    }

    public static string Decode(ReadOnlySpan<byte> bytes) =>
        EncodingSniffer.Decode(
            bytes,
            FromStart(bytes)
                ?? (Utf8.IsValid(bytes) || EncodingSniffer.IsMostlyUtf8(bytes) ? Encoding.UTF8 : Charsets.Windows1252)
        );

    /// <summary>
    /// For a file that may be too large to hold in memory. A last character that is cut short does not count.
    /// </summary>
    public static Encoding EncodingOfFile(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var (block, characters, decoder) = (
            new byte[1 << 16],
            new char[(1 << 16) + 2],
            new UTF8Encoding(false, true).GetDecoder()
        );
        var count = file.Read(block);
        if (FromStart(block.AsSpan(0, count)) is { } marked)
            return marked;
        try
        {
            for (; count > 0; count = file.Read(block))
                decoder.GetChars(block.AsSpan(0, count), characters, flush: false);
            return Encoding.UTF8;
        }
        catch (DecoderFallbackException)
        {
            return Charsets.Windows1252;
        }
    }

    [GeneratedRegex(@"[\uFFFD\u0080-\u009Fƒ]|[^\x00-\x7F]{4}")]
    private static partial Regex NotWestern();

    private static Encoding? FromStart(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [> 0, 0, ..] => Encoding.Unicode,
            [0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => EncodingSniffer.FromByteOrderMark(bytes),
        };
}
