using System.Runtime.CompilerServices;
using System.Text;

namespace SpiderHost.Trees.Scanning;

internal enum Token
{
    End,
    Text,
    CData,
    StartTag,
    EndTag,
    Comment,
    Doctype,
}

/// <summary>Cuts UTF-8 HTML into tokens. It only notes where things are, and decodes nothing.</summary>
/// <param name="source">The page.</param>
/// <param name="tree">Takes the attributes of each start tag.</param>
internal sealed class HtmlScanner(ReadOnlyMemory<byte> source, TreeBuilder tree)
{
    // Each attribute is compared with those before it.
    public const int MaxAttributes = 128;

    private const ulong Spaces = (1UL << ' ') | (1UL << '\t') | (1UL << '\n') | (1UL << '\r') | (1UL << '\f');
    private const ulong ValueEnds = Spaces | (1UL << '>');
    private const ulong TagNameEnds = ValueEnds | (1UL << '/');
    private const ulong AttributeNameEnds = TagNameEnds | (1UL << '=');

    private int _at;

    /// <summary>A tag's name, or what another token holds.</summary>
    public Slice Text { get; private set; }

    public Tag Tag { get; private set; } = null!;

    public Slice Attributes { get; private set; }

    public bool IsSelfClosing { get; private set; }

    public static bool IsSpace(byte value) => IsIn(Spaces, value);

    public static bool EndsTagName(byte value) => IsIn(TagNameEnds, value);

    public ReadOnlySpan<byte> BytesOf(Slice slice) => source.Span.Slice(slice.Start, slice.Length);

    public Token Next(bool isInSvg)
    {
        var html = source.Span;
        if (_at == html.Length)
            return Token.End;

        if (!StartsMarkup(html, _at))
            return ReadText(html);

        switch (html[_at + 1])
        {
            case (byte)'!':
                return ReadDeclaration(html, isInSvg);
            case (byte)'?':
                return ReadUpTo(html, _at + 1, ">"u8, Token.Comment);
            case (byte)'/' when html[(_at + 2)..] is [] or [(byte)'>', ..]:
                throw new UnusualHtmlException("an end tag with no name");
            case (byte)'/' when !char.IsAsciiLetter((char)html[_at + 2]):
                return ReadUpTo(html, _at + 2, ">"u8, Token.Comment);
            case (byte)'/':
                ReadTag(html, _at + 2);
                return Token.EndTag;
            default:
                ReadTag(html, _at + 1);
                return Token.StartTag;
        }
    }

    /// <summary>Reads all that an element such as a script or a title holds, and its end tag.</summary>
    public Slice ReadRawText(string name)
    {
        var html = source.Span;
        var text = new Slice(_at, RawText.LengthOf(html[_at..], name));
        ReadTag(html, text.End + 2);
        return text;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsIn(ulong set, byte value) => value < 64 && ((set >> value) & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool StartsMarkup(ReadOnlySpan<byte> html, int at) =>
        html[at] == '<'
        && at + 1 < html.Length
        && (char.IsAsciiLetter((char)html[at + 1]) || html[at + 1] is (byte)'/' or (byte)'!' or (byte)'?');

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipTo(ReadOnlySpan<byte> html, int at, ulong ends)
    {
        for (; (uint)at < (uint)html.Length; at++)
        {
            if (IsIn(ends, html[at]))
                return at;
        }

        throw CutShort();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipSpaces(ReadOnlySpan<byte> html, int at)
    {
        for (; (uint)at < (uint)html.Length; at++)
        {
            if (!IsIn(Spaces, html[at]))
                return at;
        }

        throw CutShort();
    }

    private static UnusualHtmlException CutShort() => new("a tag or comment that never ends");

    private Token ReadText(ReadOnlySpan<byte> html)
    {
        var start = _at;
        do _at = html[(_at + 1)..].IndexOf((byte)'<') is >= 0 and var next ? _at + 1 + next : html.Length;
        while (_at < html.Length && !StartsMarkup(html, _at));
        Text = new Slice(start, _at - start);
        return Token.Text;
    }

    private Token ReadDeclaration(ReadOnlySpan<byte> html, bool isInSvg)
    {
        var rest = html[(_at + 2)..];
        if (rest.StartsWith("--"u8))
            return ReadComment(html);

        // After SVG, AngleSharp sometimes goes on reading CDATA as text.
        if (rest.StartsWith("[CDATA["u8))
            return isInSvg
                ? ReadUpTo(html, _at + "<![CDATA[".Length, "]]>"u8, Token.CData)
                : throw new UnusualHtmlException("CDATA outside SVG");

        var isDoctype = rest.Length >= 7 && Ascii.EqualsIgnoreCase(rest[..7], "doctype"u8);
        return ReadUpTo(html, _at + 2, ">"u8, isDoctype ? Token.Doctype : Token.Comment);
    }

    private Token ReadComment(ReadOnlySpan<byte> html)
    {
        // The dashes that open a comment may close it too, as in <!-->.
        ReadUpTo(html, _at + 2, "-->"u8, Token.Comment);
        if (BytesOf(Text).IndexOf("--!>"u8) >= 0)
            throw new UnusualHtmlException("a comment that ends in --!>");

        Text = Text.Skip(Math.Min(2, Text.Length));
        return Token.Comment;
    }

    private Token ReadUpTo(ReadOnlySpan<byte> html, int start, ReadOnlySpan<byte> end, Token token)
    {
        Text = html[start..].IndexOf(end) is >= 0 and var length ? new Slice(start, length) : throw CutShort();
        _at = Text.End + end.Length;
        return token;
    }

    private void ReadTag(ReadOnlySpan<byte> html, int start)
    {
        var at = SkipTo(html, start, TagNameEnds);
        Text = new Slice(start, at - start);
        Tag = HtmlNames.Elements.Get(html[start..at]);
        IsSelfClosing = false;
        var first = tree.AttributeCount;
        while (html[at = SkipSpaces(html, at)] != '>')
        {
            if (html[at] == '/')
                IsSelfClosing = html[++at..] is [(byte)'>', ..];
            else
                at = ReadAttribute(html, at, first);
        }

        Attributes = new Slice(first, tree.AttributeCount - first);
        _at = at + 1;
    }

    private int ReadAttribute(ReadOnlySpan<byte> html, int start, int first)
    {
        var at = SkipTo(html, start + 1, AttributeNameEnds);
        var name = HtmlNames.Attributes.Get(html[start..at]);
        Slice value = default;
        if (html[at = SkipSpaces(html, at)] == '=')
        {
            at = SkipSpaces(html, at + 1);
            if (html[at] is (byte)'"' or (byte)'\'')
            {
                var length = html[(at + 1)..].IndexOf(html[at]);
                value = length >= 0 ? new Slice(at + 1, length) : throw CutShort();
                at = value.End + 1;
            }
            else
            {
                value = new Slice(at, SkipTo(html, at, ValueEnds) - at);
                at = value.End;
            }
        }

        var earlier = tree.Attributes(new Slice(first, tree.AttributeCount - first));
        if (earlier.Length == MaxAttributes)
            throw new UnusualHtmlException("a great many attributes");

        if (AttributeLists.IndexOf(tree, earlier, name) < 0)
            tree.AddAttribute(tree.NewAttribute(name, value));

        return at;
    }
}
