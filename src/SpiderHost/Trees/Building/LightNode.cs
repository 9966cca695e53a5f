using AngleSharp.Common;
using AngleSharp.Dom;
using AngleSharp.Html.Construction;

namespace SpiderHost.Trees.Building;

/// <summary>
/// What AngleSharp's parser holds while it fills a <see cref="LightTree"/>. Whatever would move a node is refused.
/// </summary>
internal abstract class LightNode : IConstructableNode
{
    public virtual StringOrMemory NodeName => default;

    public virtual NodeFlags Flags => NodeFlags.None;

    public IConstructableNode? Parent { get; set; }

    public IConstructableNodeList ChildNodes => throw new NeedsDomException();

    public abstract void AddNode(IConstructableNode node);

    public virtual void AppendText(StringOrMemory text, bool emitWhiteSpaceOnly = false) =>
        throw new NeedsDomException();

    public void InsertText(int idx, StringOrMemory text, bool emitWhiteSpaceOnly = false) =>
        throw new NeedsDomException();

    public void InsertNode(int idx, IConstructableNode childNode) => throw new NeedsDomException();

    public void RemoveNode(int idx, IConstructableNode childNode) => throw new NeedsDomException();

    public void RemoveChild(IConstructableNode childNode) => throw new NeedsDomException();

    public void RemoveFromParent() => throw new NeedsDomException();
}
