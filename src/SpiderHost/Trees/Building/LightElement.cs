using AngleSharp.Common;
using AngleSharp.Dom;
using AngleSharp.Html.Construction;
using AngleSharp.Html.Parser.Tokens.Struct;

namespace SpiderHost.Trees.Building;

/// <summary>
/// An open element. The parser tells only scripts and templates by their type, so this one class serves for the rest.
/// </summary>
internal class LightElement(LightDocument document, ElementKind kind)
    : LightNode,
        IConstructableMathElement,
        IConstructableSvgElement,
        IConstructableMetaElement,
        IConstructableFormElement,
        IConstructableNamedNodeMap
{
    // Deeper pages are left to the DOM's parser, which has the guard against endless nesting.
    private const int MaxDepth = 256;

    private LightTree.Run _attributes;
    private int _depth;

    public override StringOrMemory NodeName => kind.Name;

    public override NodeFlags Flags => kind.Flags;

    public StringOrMemory LocalName => kind.Name;

    public StringOrMemory NamespaceUri => kind.Namespace;

    public StringOrMemory Prefix => default;

    public IConstructableNamedNodeMap Attributes => this;

    public int Length => _attributes.Length;

    public ISourceReference? SourceReference
    {
        get => null;
        set { }
    }

    protected LightDocument Page => document;

    protected LightTree Tree => document.Tree;

    /// <summary>Its number in the tree, once it is there.</summary>
    protected int Node { get; private set; } = PageTree.None;

    public IConstructableAttr? this[StringOrMemory name] => throw new NeedsDomException();

    public void JoinTree(IConstructableNode parent, int parentNode, int depth)
    {
        if (Node != PageTree.None || depth > MaxDepth)
            throw new NeedsDomException();
        (Parent, _depth, Node) = (parent, depth, Tree.AddElement(parentNode, kind.Name, _attributes));
        if (depth != 2)
            return;
        document.Head ??= this;
        document.HasBody |= kind.Name == "body";
    }

    public override void AddNode(IConstructableNode node) => ((LightElement)node).JoinTree(this, Node, _depth + 1);

    public override void AppendText(StringOrMemory text, bool emitWhiteSpaceOnly = false) => Tree.AddText(Node, text);

    public void AddComment(ref StructHtmlToken token)
    {
        if (_depth == 1)
            document.AddOuterComment(Node, ref token);
        else
            Tree.AddComment(Node, token.Data);
    }

    public void SetAttributes(StructAttributes tagAttributes)
    {
        for (var index = 0; index < tagAttributes.Count; index++)
            Add(tagAttributes[index].Name, tagAttributes[index].Value);
    }

    public void SetAttribute(string? namespaceUri, StringOrMemory name, StringOrMemory value) =>
        SetOwnAttribute(name, value);

    // In SVG, href and xlink:href get one name.
    public void SetOwnAttribute(StringOrMemory name, StringOrMemory value) =>
        Add(HasAttribute(name) ? throw new NeedsDomException() : name, value);

    public bool HasAttribute(StringOrMemory name) => Tree.ValueIn(_attributes, name) is not null;

    public StringOrMemory GetAttribute(StringOrMemory namespaceUri, StringOrMemory localName) =>
        Tree.ValueIn(_attributes, localName) ?? "";

    public bool SameAs(IConstructableNamedNodeMap? attributes) =>
        attributes is LightElement other && Tree.AreSame(_attributes, other._attributes);

    public IConstructableNode ShallowCopy() => new LightElement(document, kind) { _attributes = _attributes };

    public void SetupElement() { }

    public void Handle() { }

    private void Add(StringOrMemory name, StringOrMemory value)
    {
        _attributes = Tree.WithAttribute(_attributes, name, value);
        if (Node != PageTree.None)
            Tree.SetAttributes(Node, _attributes);
    }
}

internal sealed class LightScript(LightDocument document, ElementKind kind)
    : LightElement(document, kind),
        IConstructableScriptElement
{
    public bool Prepare(IConstructableDocument document) => false;

    public Task RunAsync(CancellationToken cancel) => Task.CompletedTask;
}

/// <summary>As in the DOM, what a template holds is not part of the page.</summary>
internal sealed class LightTemplate(LightDocument page, ElementKind kind)
    : LightElement(page, kind),
        IConstructableTemplateElement
{
    public void PopulateFragment()
    {
        Tree.RemoveContent(HasAttribute("shadowrootmode") ? throw new NeedsDomException() : Node);
        Page.OpenTemplates--;
    }
}
