using System.Text;

namespace SpiderHost.Text;

/// <summary>
/// Reads the charset that a header, a meta element or an XML declaration names, before the page is decoded.
/// </summary>
internal static class DeclaredCharset
{
    // The standard promises 1,024 bytes, but browsers honour a later meta element too.
    private const int ScannedBytes = 64 * 1024;

    private static ReadOnlySpan<byte> Space => " \t\r\n\f"u8;

    public static string? InContentType(string? value)
    {
        var rest = value.AsSpan();
        while (rest.IndexOf("charset", StringComparison.OrdinalIgnoreCase) is >= 0 and var at)
        {
            rest = rest[(at + "charset".Length)..].TrimStart();
            if (rest is not ['=', ..])
                continue;
            rest = rest[1..].TrimStart();
            if (rest is ['"' or '\'', .. var quoted])
                return quoted.IndexOf(rest[0]) is >= 0 and var close ? quoted[..close].ToString() : null;
            return (rest.IndexOfAny(";, \t") is >= 0 and var end ? rest[..end] : rest).ToString();
        }
        return null;
    }

    public static Encoding? InMarkup(ReadOnlySpan<byte> body)
    {
        var rest = body[..Math.Min(body.Length, ScannedBytes)].TrimStart(Space);
        if (rest is [(byte)'{' or (byte)'[', ..])
            return null;

        Encoding? fromXml = null;
        if (rest.StartsWith("<?xml "u8))
            fromXml = Charsets.Find(ReadAttributes(ref rest).GetValueOrDefault("encoding"));

        // Markup that could be read as ASCII is not UTF-16, whatever it says.
        return (InMetaElements(rest) ?? fromXml) is { } declared ? Charsets.ForOutput(declared) : null;
    }

    private static Encoding? InMetaElements(ReadOnlySpan<byte> rest)
    {
        while (rest.IndexOf((byte)'<') is >= 0 and var open)
        {
            rest = rest[(open + 1)..];
            if (rest.StartsWith("!--"u8))
            {
                rest = After(rest[1..], "-->"u8);
            }
            else if (rest is [(byte)'!' or (byte)'/' or (byte)'?', ..])
            {
                rest = After(rest, ">"u8);
            }
            else if (!rest.IsEmpty && char.IsAsciiLetter((char)rest[0]))
            {
                var isMeta = Ascii.EqualsIgnoreCase(TakeUntil(ref rest, " \t\r\n\f/>"u8), "meta"u8);
                var attributes = ReadAttributes(ref rest);
                if (isMeta && !rest.IsEmpty && Charsets.Find(CharsetOf(attributes)) is { } encoding)
                    return encoding;
            }
        }
        return null;
    }

    private static string? CharsetOf(Dictionary<string, string> meta) =>
        meta.GetValueOrDefault("charset")
        ?? (
            "content-type".Equals(meta.GetValueOrDefault("http-equiv"), StringComparison.OrdinalIgnoreCase)
                ? InContentType(meta.GetValueOrDefault("content"))
                : null
        );

    private static Dictionary<string, string> ReadAttributes(ref ReadOnlySpan<byte> rest)
    {
        var attributes = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        while (true)
        {
            rest = rest.TrimStart(" \t\r\n\f/="u8);
            if (rest is [] or [(byte)'>', ..])
                return attributes;
            var name = Encoding.Latin1.GetString(TakeUntil(ref rest, " \t\r\n\f/>="u8));
            ReadOnlySpan<byte> value = [];
            rest = rest.TrimStart(Space);
            if (rest is [(byte)'=', ..])
            {
                rest = rest[1..].TrimStart(Space);
                if (rest is [(byte)'"' or (byte)'\'', ..])
                {
                    var quote = rest[..1];
                    rest = rest[1..];
                    value = TakeUntil(ref rest, quote);
                    rest = After(rest, quote);
                }
                else
                {
                    value = TakeUntil(ref rest, " \t\r\n\f>"u8);
                }
            }
            attributes.TryAdd(name, Encoding.Latin1.GetString(value));
        }
    }

    private static ReadOnlySpan<byte> TakeUntil(scoped ref ReadOnlySpan<byte> rest, scoped ReadOnlySpan<byte> stops)
    {
        var taken = rest.IndexOfAny(stops) is >= 0 and var end ? rest[..end] : rest;
        rest = rest[taken.Length..];
        return taken;
    }

    private static ReadOnlySpan<byte> After(ReadOnlySpan<byte> rest, scoped ReadOnlySpan<byte> mark) =>
        rest.IndexOf(mark) is >= 0 and var at ? rest[(at + mark.Length)..] : [];
}
