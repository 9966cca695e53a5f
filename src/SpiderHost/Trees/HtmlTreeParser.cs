using AngleSharp;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;

namespace SpiderHost.Trees;

/// <summary>Parses HTML into AngleSharp's DOM, refusing the nesting that would take the parser minutes.</summary>
internal static class HtmlTreeParser
{
    /// <summary>Where a browser stops nesting and starts to put elements side by side.</summary>
    public const int TreeDepth = 512;

    /// <summary>How many elements may be open at once. The parser's time grows with the square of this.</summary>
    public const int MaxOpenElements = 5000;

    /// <summary>How many elements and attributes a page may have beyond what its length could hold.</summary>
    private const int ExtraNodes = 200_000;

    private static readonly object[] DefaultServices = [.. Configuration.Default.Services];

    public static IDocument Parse(string html)
    {
        var nesting = new NestingGuard();
        var size = new SizeGuard { Left = ExtraNodes + (html.Length / 2) };
        var options = new HtmlParserOptions
        {
            DisableElementPositionTracking = true,
            MaximumDepth = TreeDepth,
            OnCreated = (element, _) => nesting.Observe(element),
        };
        var services = DefaultServices.Where(service => service != SizeGuard.Elements).Append(size);
        var document = new HtmlParser(options, BrowsingContext.New(new Configuration([.. services]))).ParseDocument(
            html
        );
        size.Left = long.MaxValue;
        return document;
    }

    // Each new paragraph gets a copy of every formatting element that was left open, so a small page can ask for
    // millions. The parser does not report those copies, but they come from its factory.
    private sealed class SizeGuard : IElementFactory<Document, HtmlElement>, IAttributeObserver
    {
        public static readonly IElementFactory<Document, HtmlElement> Elements = DefaultServices
            .OfType<IElementFactory<Document, HtmlElement>>()
            .Single();

        public long Left { get; set; }

        public HtmlElement Create(
            Document document,
            string localName,
            string? prefix = null,
            NodeFlags flags = NodeFlags.None
        )
        {
            Count();
            return Elements.Create(document, localName, prefix, flags);
        }

        public void NotifyChange(IElement host, string name, string? value) => Count();

        private void Count()
        {
            if (--Left < 0)
                throw new PageTooComplexException("The page's unclosed tags would repeat into too many elements.");
        }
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
                if (depth >= TreeDepth)
                    _beyondDepth += SampleEvery;
                else if (depth > 1)
                    _beyondDepth = 0;

                if (_beyondDepth > MaxOpenElements)
                    throw new PageTooComplexException($"The page nests its elements over {MaxOpenElements} deep.");
            }
            _previous = element;
        }
    }
}

/// <summary>A page that is refused because reading it would take unbounded time or stack.</summary>
internal sealed class PageTooComplexException(string message) : Exception(message);
