using System.Text;
using System.Text.RegularExpressions;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Sites.Numbers;

/// <summary>
/// The text to read an element's number from. Markup says what plain text cannot: which digits are cents, an old price
/// or a footnote, and where one number ends and the next begins.
/// </summary>
internal sealed partial class NumberText
{
    private const string Divider = " | ";

    // No number is this long, and reading stops soon after.
    private const int MaxLength = 2000;

    private readonly PageTree _tree;
    private readonly bool _keepsStruckOut;
    private readonly StringBuilder _text = new();

    // Whether an element has begun or ended since the last text, and whether it was a block.
    private bool _isAtEdge;
    private bool _isAtBlockEdge;
    private int _lastPieceLength;
    private int _struckOutAt = -1;

    private NumberText(NodeSelector element, bool keepsStruckOut)
    {
        (_tree, _keepsStruckOut) = (element.Tree, keepsStruckOut);
        AddChildren(element.Node);
    }

    public static object? Of(Selector match)
    {
        if (match is not NodeSelector { Name: not null } element || IsPlain(element.Tree, element.Node))
            return match.FieldValue;
        var current = new NumberText(element, keepsStruckOut: false);
        var text = current._text.ToString();

        // A struck-out price is the one that is wanted if nothing, not even "sold out", has taken its place.
        if (
            current._struckOutAt >= 0
            && !text.Any(char.IsDigit)
            && !Currencies.Remove(text[current._struckOutAt..]).Any(char.IsLetter)
        )
            text = new NumberText(element, keepsStruckOut: true)._text.ToString();
        return text.Trim();
    }

    private static bool IsPlain(PageTree tree, int element) =>
        tree.IsXml || (tree.End(element) == element + 2 && tree.IsText(element + 1));

    private void AddChildren(int parent)
    {
        for (
            var child = _tree.FirstChild(parent);
            child != PageTree.None && _text.Length < MaxLength;
            child = _tree.NextSibling(child)
        )
        {
            if (_tree.IsText(child))
                AddText(_tree.StringValue(child));
            else if (_tree.Name(child) is { } name && ReadableText.HoldsText(_tree, name))
                AddElement(child, name);
        }
    }

    private void AddElement(int element, string name)
    {
        if (Visibility.IsHidden(_tree, element))
            return;
        if (!_keepsStruckOut && Visibility.IsStruckOut(_tree, element))
        {
            _struckOutAt = _text.Length;
            MarkEdge(isBlock: true);
        }
        else if (Footnotes.IsMark(_tree, element))
        {
            MarkEdge(isBlock: true);
        }
        else if (!TryAddCents(element, name) && !TrySkipRaised(element, name))
        {
            MarkEdge(ReadableText.IsBlock(name));
            AddChildren(element);
            MarkEdge(ReadableText.IsBlock(name));
        }
    }

    private void MarkEdge(bool isBlock) => (_isAtEdge, _isAtBlockEdge) = (true, _isAtBlockEdge || isBlock);

    private void AddText(string raw)
    {
        var piece = ReadableText.Collapse(raw);
        var endsInDigit = _text is [.., var last] && char.IsDigit(last == ' ' && _text.Length > 1 ? _text[^2] : last);
        if (_isAtEdge && endsInDigit && piece is [var first, ..] && char.IsDigit(first) && !Continues(piece, raw))
            _text.Append(Divider);
        else if (_isAtBlockEdge || raw is [var start, ..] && char.IsWhiteSpace(start))
            AddSpace();
        if (piece.Length == 0)
            return;
        _text.Append(piece);
        if (char.IsWhiteSpace(raw[^1]))
            AddSpace();
        (_isAtEdge, _isAtBlockEdge, _lastPieceLength) = (false, false, piece.Count(char.IsDigit));
    }

    private void AddSpace()
    {
        if (_text is [.., not ' '])
            _text.Append(' ');
    }

    // Digits go on past a tag in a counter with a box for each, and where each group of thousands has its own element.
    private bool Continues(string piece, string raw)
    {
        var digits = piece.TakeWhile(char.IsDigit).Count();
        var isSpaced = _text[^1] == ' ' || char.IsWhiteSpace(raw[0]);
        if (_isAtBlockEdge)
            return false;
        if (digits == 3)
            return _lastPieceLength < 3 || OpenThousands().IsMatch(_text.ToString());
        return digits == 1 && _lastPieceLength == 1 && !isSpaced;
    }

    /// <summary>Two small or raised digits after a whole number are its cents.</summary>
    private bool TryAddCents(int element, string name)
    {
        var isRaised = name == "sup" || (_tree.Attribute(element, "class") is { } names && CentsClass().IsMatch(names));
        if (!isRaised && name is not ("small" or "sub"))
            return false;
        var cents = Cents().Match(ReadableText.Visible(_tree, element));
        var whole = WholeNumberAtEnd().Match(_text.ToString());
        if (!cents.Success || !whole.Success)
            return false;
        var (before, after) = (cents.Groups["before"].Value, cents.Groups["after"].Value);
        if (Currencies.Remove(after).Any(each => char.IsLetter(each) || each == '%'))
            return false;

        var digits = whole.Groups["digits"].Value;
        _text.Length = whole.Index;
        _text.Append(digits).Append(digits.Contains(',') ? '.' : ',').Append(cents.Groups["digits"].Value);
        _text.Append(whole.Groups["sign"].Value).Append(before).Append(after);
        MarkEdge(isBlock: true);
        return true;
    }

    /// <summary>Other raised digits are a footnote's or a unit's, unless they are a power or a numerator.</summary>
    private bool TrySkipRaised(int element, string name)
    {
        if (name != "sup" || ReadableText.Of(_tree, element) is var raised && Currencies.AreIn(raised))
            return false;
        var next = _tree.NextSibling(element);
        var isNumerator =
            next != PageTree.None && _tree.StringValue(next) is ['/' or '⁄', ..] && _text is not [.., 'm'];
        var isPower = TenAtEnd().IsMatch(_text.ToString()) && raised is [.., >= '0' and <= '9'];
        if (isNumerator || isPower)
            _text.Append(Divider).Append(raised);
        else if (_text is [.., 'm'] && raised is "2" or "3")
            _text.Append(raised == "2" ? '²' : '³');
        MarkEdge(isBlock: true);
        return true;
    }

    [GeneratedRegex("(?<!per|re|ac)cents?(?![a-z])|decimal|fraction|pence|penny", RegexOptions.IgnoreCase)]
    private static partial Regex CentsClass();

    [GeneratedRegex(@"^(?<before>\p{Sc}?) ?[.,]? ?(?<digits>[0-9]{2})(?<after>\D*)$")]
    private static partial Regex Cents();

    [GeneratedRegex(@"(?<![0-9][.,]?)(?<digits>[0-9]{1,3}(?:[.,' ][0-9]{3})+|[0-9]+) ?[.,]? ?(?<sign>\p{Sc})? ?$")]
    private static partial Regex WholeNumberAtEnd();

    [GeneratedRegex("(?<![0-9.,])[0-9]{1,2}(?: ?[0-9]{3})+ ?$(?<=[0-9 ]{4})")]
    private static partial Regex OpenThousands();

    [GeneratedRegex(@"(?<![0-9.,\p{Sc}])10$")]
    private static partial Regex TenAtEnd();
}
