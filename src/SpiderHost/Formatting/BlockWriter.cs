using System.Text;

namespace SpiderHost.Formatting;

/// <summary>Writes blocks of Markdown within quotes and list items. One that stays empty leaves no trace.</summary>
internal sealed class BlockWriter
{
    // Each level lengthens every line within it.
    private const int MaxNesting = 16;

    private readonly StringBuilder _markdown = new();
    private readonly List<Container> _open = [];
    private Container[] _aroundLastBlock = [];

    public bool IsEmpty => _markdown.Length == 0;

    public bool IsNested => _open.Count > 0;

    public bool CanNest => _open.Count < MaxNesting;

    public void StartQuote() => _open.Add(new Container(null, 0));

    public void StartItem(MarkdownList list, int number) => _open.Add(new Container(list, number));

    /// <summary>Goes back into a list's item that has just ended. False if something else came after it.</summary>
    public bool TryReopenItem(MarkdownList list)
    {
        if (_aroundLastBlock.ElementAtOrDefault(_open.Count) is not { } last || last.List != list)
            return false;
        _open.Add(last);
        return true;
    }

    public void End() => _open.RemoveAt(_open.Count - 1);

    public void Write(string block)
    {
        if (block.Length == 0)
            return;
        if (!IsEmpty)
            WriteSeparator(isTable: block[0] == '|');
        var isFirst = true;
        foreach (var line in block.AsSpan().Split('\n'))
        {
            _markdown.Append(isFirst ? "" : "\n");
            for (var depth = 0; depth < _open.Count; depth++)
                _markdown.Append(_open[depth].Indent ?? Start(depth));
            _markdown.Append(block.AsSpan(line));
            isFirst = false;
        }

        _aroundLastBlock = [.. _open];
    }

    public override string ToString() => _markdown.ToString();

    private string Start(int depth)
    {
        var container = _open[depth];
        if (container.List is not { } list)
            return container.Indent = "> ";

        // Two lists in a row would be read as one, unless their markers differ.
        var before = _aroundLastBlock.ElementAtOrDefault(depth)?.List;
        list.HasOtherSign ??= before is { HasOtherSign: false } && before.IsOrdered == list.IsOrdered && Follows(depth);
        var marker = list.Marker(container.Number);
        container.Indent = new string(' ', marker.Length);
        return marker;
    }

    private bool Follows(int depth) => depth == 0 || _aroundLastBlock[depth - 1] == _open[depth - 1];

    private void WriteSeparator(bool isTable)
    {
        _markdown.Append('\n');
        var started = _open.TakeWhile(container => container.Indent is not null).ToList();

        // Markdig would take "- |" straight after a line of text for the rule under a table's titles.
        if (!isTable && _open.ElementAtOrDefault(started.Count) is { List: { } list } item)
        {
            var isNextItem = _aroundLastBlock.ElementAtOrDefault(started.Count)?.List == list;

            // A list may follow a line of text with no gap only if it starts at 1.
            var isSublist = started is [.., { List: not null }] && (!list.IsOrdered || item.Number == 1);
            if (isNextItem || isSublist)
                return;
        }

        _markdown.Append(string.Concat(started.Select(container => container.Indent)).TrimEnd()).Append('\n');
    }

    /// <summary>A list's item, or else a quote.</summary>
    private sealed class Container(MarkdownList? list, int number)
    {
        public MarkdownList? List => list;

        public int Number => number;

        /// <summary>What starts each further line. Null until the first is written.</summary>
        public string? Indent { get; set; }
    }
}

/// <summary>A list that is being written.</summary>
internal sealed class MarkdownList(bool isOrdered, int start)
{
    public bool IsOrdered => isOrdered;

    public int NextNumber { get; set; } = start;

    /// <summary>Null until its first item is written.</summary>
    public bool? HasOtherSign { get; set; }

    public string Marker(int number) =>
        (isOrdered, HasOtherSign) switch
        {
            (true, true) => $"{number}) ",
            (true, _) => $"{number}. ",
            (false, true) => "+ ",
            _ => "- ",
        };
}
