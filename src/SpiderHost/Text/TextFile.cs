using System.Text;
using System.Text.Unicode;

namespace SpiderHost.Text;

/// <summary>Reads a user's file as editors save it: UTF-8, UTF-16 or UTF-32, with or without a mark, or Windows-1252.</summary>
internal static class TextFile
{
    public static string Read(string path) => Decode(File.ReadAllBytes(path));

    public static string Decode(ReadOnlySpan<byte> bytes) =>
        EncodingSniffer.Decode(
            bytes,
            FromStart(bytes)
                ?? (Utf8.IsValid(bytes) || EncodingSniffer.IsMostlyUtf8(bytes) ? Encoding.UTF8 : Charsets.Windows1252)
        );

    /// <summary>For a file that may be too large to hold in memory. A last character that is cut short does not count.</summary>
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

    private static Encoding? FromStart(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [> 0, 0, ..] => Encoding.Unicode,
            [0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => EncodingSniffer.FromMark(bytes),
        };
}
