using System.Text;

namespace SpiderHost.Formatting;

/// <summary>
/// Collects the text, emphasis and links of one block at a time. A span starts only when something is written in it,
/// and one that is open at the end of a block starts again in the next.
/// </summary>
internal sealed class InlineWriter
{
    private readonly List<InlineToken> _tokens = [];
    private readonly List<(InlineToken Start, InlineToken End)> _spans = [];
    private readonly StringBuilder _run = new();
    private InlineKind _runKind;
    private int _startedSpans;
    private bool _hasPendingSpace;
    private bool _isSpaceInCode;
    private bool _hasPendingBreak;

    public bool IsEmpty => _tokens.Count == 0 && _run.Length == 0;

    public bool EndsInLineBreak => _hasPendingBreak;

    public bool IsInLink => _spans.Exists(span => span.Start.Kind == InlineKind.LinkStart);

    public bool IsIn(string delimiter) => _spans.Exists(span => span.Start.Value == delimiter);

    public void StartEmphasis(string delimiter) =>
        _spans.Add((new(InlineKind.EmphasisStart, delimiter), new(InlineKind.EmphasisEnd, delimiter)));

    public void StartLink(string destination) =>
        _spans.Add((new(InlineKind.LinkStart, "["), new(InlineKind.LinkEnd, $"]({destination})")));

    public void EndSpan()
    {
        if (_startedSpans == _spans.Count)
            Add(_spans[--_startedSpans].End);
        _spans.RemoveAt(_spans.Count - 1);
    }

    public void Write(ReadOnlySpan<char> text, bool isCode)
    {
        foreach (var character in text)
        {
            if (char.IsWhiteSpace(character))
            {
                _isSpaceInCode = isCode && (_isSpaceInCode || !_hasPendingSpace);
                _hasPendingSpace = true;
            }
            else if (!char.IsControl(character))
            {
                var kind = isCode ? InlineKind.Code : InlineKind.Text;
                WritePending(kind);
                Append(character, kind);
            }
        }
    }

    public void WriteMarkup(string markdown)
    {
        WritePending(InlineKind.Markup);
        Add(new(InlineKind.Markup, markdown));
    }

    public void WriteLineBreak() => _hasPendingBreak = true;

    /// <summary>Gives the Markdown of what has been written, and starts afresh.</summary>
    public string Finish(bool isCell = false)
    {
        (_hasPendingSpace, _hasPendingBreak) = (false, false);
        if (IsEmpty)
            return "";
        while (_startedSpans > 0)
            Add(_spans[--_startedSpans].End);
        EndRun();
        var markdown = InlineRenderer.Render(_tokens, isCell);
        _tokens.Clear();
        return markdown;
    }

    // Emphasis cannot start or end with white space, so that goes outside the spans.
    private void WritePending(InlineKind next)
    {
        if (_hasPendingBreak && !IsEmpty)
        {
            Add(new(InlineKind.LineBreak, "  \n"));
        }
        else if (_hasPendingSpace && !IsEmpty)
        {
            var staysInCode = _isSpaceInCode && _run.Length > 0 && _runKind == next && _startedSpans == _spans.Count;
            Append(' ', staysInCode ? next : InlineKind.Text);
        }

        (_hasPendingSpace, _hasPendingBreak) = (false, false);
        for (; _startedSpans < _spans.Count; _startedSpans++)
        {
            // <b>a</b><b>b</b> is one span.
            var (start, end) = _spans[_startedSpans];
            if (start.IsEmphasis && _run.Length == 0 && _tokens.Count > 0 && _tokens[^1] == end)
                _tokens.RemoveAt(_tokens.Count - 1);
            else
                Add(start);
        }
    }

    private void Append(char character, InlineKind kind)
    {
        if (kind != _runKind)
            EndRun();
        _runKind = kind;
        _run.Append(character);
    }

    private void Add(InlineToken token)
    {
        EndRun();
        _tokens.Add(token);
    }

    private void EndRun()
    {
        if (_run.Length > 0)
            _tokens.Add(new(_runKind, _run.ToString()));
        _run.Clear();
    }
}
