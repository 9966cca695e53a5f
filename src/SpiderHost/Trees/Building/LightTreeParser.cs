using AngleSharp;
using AngleSharp.Common;
using AngleSharp.Dom;
using AngleSharp.Html.Construction;
using AngleSharp.Html.Parser;
using AngleSharp.Text;

namespace SpiderHost.Trees.Building;

/// <summary>Has AngleSharp's parser fill a <see cref="LightTree"/>.</summary>
internal sealed class LightTreeParser(LightDocument page) : IDomConstructionElementFactory<LightDocument, LightElement>
{
    /// <summary>Null if the page needs the DOM.</summary>
    public static LightTree? TryParse(string html, Action onDom)
    {
        var page = new LightDocument(new LightTree(html, onDom), new TextSource(new ReadOnlyMemoryTextSource(html)));
        try
        {
            var context = BrowsingContext.New(new Configuration([new LightTreeParser(page)]));
            new HtmlParser(new HtmlParserOptions { DisableElementPositionTracking = true }, context).ParseDocument<
                LightDocument,
                LightElement
            >(page.Source);
            page.Complete();
            return page.Tree;
        }
        catch (Exception error) when (error is NeedsDomException || page.OpenTemplates > 0)
        {
            onDom();
            return null;
        }
        finally
        {
            page.Builder?.Dispose();
        }
    }

    public LightDocument CreateDocument(TextSource source, IBrowsingContext? context = null) => page;

    public LightElement Create(
        LightDocument document,
        StringOrMemory localName,
        StringOrMemory prefix = default,
        NodeFlags flags = NodeFlags.None
    ) => new(page, ElementKind.Html(localName.ToString()));

    public LightElement CreateUnknown(LightDocument document, StringOrMemory tagName) => throw new NeedsDomException();

    public LightElement CreateNoScript(LightDocument document, bool scripting) => Create(page, "noscript");

    public IConstructableMetaElement CreateMeta(LightDocument document) => Create(page, "meta");

    public IConstructableFormElement CreateForm(LightDocument document) => Create(page, "form");

    public IConstructableFrameElement CreateFrame(LightDocument document) => throw new NeedsDomException();

    public IConstructableScriptElement CreateScript(LightDocument document, bool parserInserted, bool started) =>
        new LightScript(page, ElementKind.Html("script"));

    public IConstructableTemplateElement CreateTemplate(LightDocument document)
    {
        page.OpenTemplates++;
        return new LightTemplate(page, ElementKind.Html("template"));
    }

    public IConstructableMathElement CreateMath(LightDocument document, StringOrMemory name = default) =>
        new LightElement(page, ElementKind.Math(name.ToString()));

    public IConstructableSvgElement CreateSvg(LightDocument document, StringOrMemory name = default) =>
        new LightElement(page, ElementKind.Svg(name.ToString()));

    // The document ignores whatever is not an element.
    public IConstructableNode CreateDocumentType(
        LightDocument document,
        StringOrMemory name,
        StringOrMemory publicIdentifier,
        StringOrMemory systemIdentifier
    ) => page;
}
