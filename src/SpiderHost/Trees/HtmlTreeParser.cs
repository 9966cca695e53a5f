using AngleSharp.Dom;
using AngleSharp.Html.Parser;

namespace SpiderHost.Trees;

/// <summary>Parses HTML into AngleSharp's DOM, refusing the nesting that would take the parser minutes.</summary>
internal static class HtmlTreeParser
{
    /// <summary>Where a browser stops nesting and starts to put elements side by side.</summary>
    public const int TreeDepth = 512;

    /// <summary>How many elements may be open at once. The parser's time grows with the square of this.</summary>
    public const int MaxOpenElements = 5000;

    public static DomTree Parse(string html)
    {
        var guard = new NestingGuard();
        var parser = new HtmlParser(
            new HtmlParserOptions
            {
                DisableElementPositionTracking = true,
                MaximumDepth = TreeDepth,
                OnCreated = (element, _) => guard.Observe(element),
            }
        );
        return new DomTree(parser.ParseDocument(html), isXml: false);
    }

    // The parser hides its stack of open elements. Past the tree's depth each further one lands at that depth, so a
    // long run of elements there shows the stack growing.
    private sealed class NestingGuard
    {
        private const int SampleEvery = 64;

        private IElement? _previous;
        private int _created;
        private int _beyondDepth;

        public void Observe(IElement element)
        {
            if (++_created % SampleEvery == 0)
            {
                var depth = 0;
                for (INode? node = _previous; node is not null; node = node.Parent)
                    depth++;
                _beyondDepth =
                    depth >= TreeDepth ? _beyondDepth + SampleEvery
                    : depth > 1 ? 0
                    : _beyondDepth;
                if (_beyondDepth > MaxOpenElements)
                    throw new PageTooComplexException($"The page nests its elements over {MaxOpenElements} deep.");
            }
            _previous = element;
        }
    }
}

/// <summary>A page that is refused because reading it would take unbounded time or stack.</summary>
internal sealed class PageTooComplexException(string message) : Exception(message);
