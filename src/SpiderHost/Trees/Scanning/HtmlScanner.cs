using System.Runtime.CompilerServices;
using System.Text;
using static SpiderHost.Trees.Scanning.ByteSearch;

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
/// <param name="tree">Has the page, and takes the attributes of each start tag.</param>
internal sealed class HtmlScanner(TreeBuilder tree)
{
    // Each attribute is compared with those before it.
    public const int MaxAttributes = 128;

    private readonly NameCache<Tag> _tags = HtmlNames.Elements;
    private readonly NameCache<AttributeName> _attributeNames = HtmlNames.Attributes;
    private int _at;

    /// <summary>A tag's name, or what another token holds.</summary>
    public Slice Text { get; private set; }

    public Slice Attributes { get; private set; }

    public bool IsSelfClosing { get; private set; }

    public static bool IsSpace(byte value) => IsIn(Spaces, value);

    public static bool EndsTagName(byte value) => IsIn(TagNameEnds, value);

    public ReadOnlySpan<byte> BytesOf(Slice slice) => tree.Texts.Html.Slice(slice.Start, slice.Length);

    /// <summary>Reads the next token. Of a tag it reads only the opening, and <see cref="ReadTag"/> the rest.</summary>
    /// <param name="html">The page's bytes. Fetching them for each token would be slow.</param>
    /// <param name="isInSvg">True where CDATA may stand.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Token Next(ReadOnlySpan<byte> html, bool isInSvg)
    {
        var at = _at;
        if (at == html.Length)
            return Token.End;
        if (!StartsMarkup(html, at))
            return ReadText(html);
        if (char.IsAsciiLetter((char)html[at + 1]))
        {
            _at = at + 1;
            return Token.StartTag;
        }

        if (html[at + 1] != '/' || at + 2 == html.Length || !char.IsAsciiLetter((char)html[at + 2]))
            return ReadOtherMarkup(html, isInSvg);
        _at = at + 2;
        return Token.EndTag;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tag ReadTag(ReadOnlySpan<byte> html)
    {
        var start = _at;
        var end = SkipTo(html, start, TagNameEnds);
        Text = new Slice(start, end - start);
        Attributes = default;
        IsSelfClosing = false;
        _at = (html[end] == '>' ? end : ReadAttributes(html, end)) + 1;
        return _tags.Get(html, start, end - start);
    }

    /// <summary>Reads all that an element such as a script or a title holds, and its end tag.</summary>
    public Slice ReadRawText(string name)
    {
        var html = tree.Texts.Html;
        var text = new Slice(_at, RawText.LengthOf(html[_at..], name));
        _at = text.End + 2;
        ReadTag(html);
        return text;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool StartsMarkup(ReadOnlySpan<byte> html, int at) =>
        html[at] == '<'
        && at + 1 < html.Length
        && (char.IsAsciiLetter((char)html[at + 1]) || html[at + 1] is (byte)'/' or (byte)'!' or (byte)'?');

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Token ReadText(ReadOnlySpan<byte> html)
    {
        var end = _at;
        do end = Find(html, end + 1, (byte)'<');
        while (end < html.Length && !StartsMarkup(html, end));
        Text = new Slice(_at, end - _at);
        _at = end;
        return Token.Text;
    }

    private Token ReadOtherMarkup(ReadOnlySpan<byte> html, bool isInSvg) =>
        html[(_at + 1)..] switch
        {
            [(byte)'!', ..] => ReadDeclaration(html, isInSvg),
            [(byte)'?', ..] => ReadUpTo(html, _at + 1, ">"u8, Token.Comment),
            [_] or [_, (byte)'>', ..] => throw new UnusualHtmlException("an end tag with no name"),
            _ => ReadUpTo(html, _at + 2, ">"u8, Token.Comment),
        };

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

    /// <summary>Gives the place of the tag's closing bracket.</summary>
    private int ReadAttributes(ReadOnlySpan<byte> html, int at)
    {
        var first = tree.AttributeCount;
        var seen = 0UL;
        while (html[at = SkipSpaces(html, at)] != '>')
        {
            if (html[at] == '/')
            {
                IsSelfClosing = html[++at..] is [(byte)'>', ..];
                continue;
            }

            var end = SkipTo(html, at + 1, AttributeNameEnds);
            var name = _attributeNames.Get(html, at, end - at);
            at = ReadValue(html, end, out var value);
            if (tree.AttributeCount - first == MaxAttributes)
                throw new UnusualHtmlException("a great many attributes");
            if ((seen & name.Bit) == 0 || !IsAmongLast(name, first))
                tree.AddAttribute(tree.NewAttribute(name, value));
            seen |= name.Bit;
        }

        Attributes = new Slice(first, tree.AttributeCount - first);
        return at;
    }

    private bool IsAmongLast(AttributeName name, int first) =>
        AttributeLists.IndexOf(tree, tree.Attributes(new Slice(first, tree.AttributeCount - first)), name) >= 0;

    /// <summary>Reads what follows an attribute's name, and gives the place after that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadValue(ReadOnlySpan<byte> html, int at, out Slice value)
    {
        value = default;
        if (html[at = SkipSpaces(html, at)] != '=')
            return at;
        if (html[at = SkipSpaces(html, at + 1)] is not ((byte)'"' or (byte)'\''))
        {
            value = new Slice(at, SkipTo(html, at, ValueEnds) - at);
            return value.End;
        }

        // With no closing quote, the search for the tag's end gives up.
        var end = Find(html, at + 1, html[at]);
        value = new Slice(at + 1, end - at - 1);
        return end + 1;
    }
}
