namespace SpiderHost.Trees;

/// <summary>A node of a <see cref="PageTree"/>.</summary>
internal struct TreeNode
{
    public NodeKind Kind;
    public int Parent;
    public int Previous;
    public int End;

    /// <summary>An element's attributes, or another node's text.</summary>
    public Slice Data;
}

internal record struct TreeAttribute(AttributeName Name, Slice Value);

/// <summary>A run of the page's bytes, or of its attributes.</summary>
internal readonly record struct Slice(int Start, int Length)
{
    public int End => Start + Length;

    public Slice Skip(int count) => new(Start + count, Length - count);
}
