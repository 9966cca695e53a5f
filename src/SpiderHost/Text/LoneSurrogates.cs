using System.Globalization;
using System.Text;

namespace SpiderHost.Text;

/// <summary>
/// JavaScript that cuts a text short may leave half an emoji in its JSON, which .NET refuses to read.
/// </summary>
internal static class LoneSurrogates
{
    private const int EscapeLength = 6;

    public static string Replace(string json) =>
        json.Contains(@"\ud", StringComparison.OrdinalIgnoreCase)
            ? Encoding.UTF8.GetString(Replace(Encoding.UTF8.GetBytes(json)).Span)
            : json;

    /// <summary>The bytes are copied only if one of their escapes has to change.</summary>
    public static ReadOnlyMemory<byte> Replace(ReadOnlyMemory<byte> json)
    {
        var bytes = json.Span;
        byte[]? mended = null;
        for (var at = 0; at < bytes.Length && bytes[at..].IndexOf((byte)'\\') is >= 0 and var next; at += 2)
        {
            at += next;
            var unit = EscapedUnit(bytes[at..]);
            if (char.IsHighSurrogate(unit) && char.IsLowSurrogate(EscapedUnit(bytes[(at + EscapeLength)..])))
                at += EscapeLength;
            else if (char.IsSurrogate(unit))
                @"\ufffd"u8.CopyTo((mended ??= bytes.ToArray()).AsSpan(at));
        }

        return mended ?? json;
    }

    private static char EscapedUnit(ReadOnlySpan<byte> text) =>
        text is [(byte)'\\', (byte)'u', _, _, _, _, ..]
        && ushort.TryParse(
            text[2..EscapeLength],
            NumberStyles.AllowHexSpecifier,
            CultureInfo.InvariantCulture,
            out var unit
        )
            ? (char)unit
            : '\0';
}
