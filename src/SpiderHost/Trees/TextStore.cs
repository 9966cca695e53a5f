using System.Text;

namespace SpiderHost.Trees;

/// <summary>
/// A page's texts and attribute values. Most are slices of its UTF-8 bytes, decoded when they are asked for. One that
/// is already a string has a slice that starts below zero.
/// </summary>
internal sealed class TextStore(ReadOnlyMemory<byte> html)
{
    private readonly List<string> _strings = [];

    /// <summary>The page's bytes.</summary>
    public ReadOnlySpan<byte> Html => html.Span;

    public Slice Add(string text)
    {
        _strings.Add(text);
        return new Slice(-_strings.Count, text.Length);
    }

    public string Read(Slice slice, Escaping escaping)
    {
        if (slice.Start < 0)
            return _strings[~slice.Start];

        var text = Encoding.UTF8.GetString(Html.Slice(slice.Start, slice.Length));
        return text.AsSpan().ContainsAny('&', '\r') ? CharacterReferences.Decode(text, escaping) : text;
    }

    /// <summary>Reads into the buffer if the text fits and needs no decoding, which saves making a string.</summary>
    public ReadOnlySpan<char> Read(Slice slice, Escaping escaping, Span<char> buffer)
    {
        if (slice.Start < 0 || slice.Length > buffer.Length)
            return Read(slice, escaping);

        var bytes = Html.Slice(slice.Start, slice.Length);
        return bytes.ContainsAny((byte)'&', (byte)'\r')
            ? Read(slice, escaping)
            : buffer[..Encoding.UTF8.GetChars(bytes, buffer)];
    }
}
