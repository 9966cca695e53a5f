namespace SpiderHost.Trees;

/// <summary>A node of a <see cref="PageTree"/>. It holds no references, so the collector need not look at it.</summary>
internal struct TreeNode
{
    /// <summary>Its place among the tree's kinds.</summary>
    public int Kind;
    public int Parent;
    public int End;

    /// <summary>An element's attributes, or another node's text.</summary>
    public Slice Data;
}

/// <summary>An attribute: the place of its name among the tree's names, and its value.</summary>
internal readonly record struct TreeAttribute(int Name, Slice Value);

/// <summary>A run of the page's bytes, or of its attributes.</summary>
internal readonly record struct Slice(int Start, int Length)
{
    public int End => Start + Length;

    public Slice Skip(int count) => new(Start + count, Length - count);
}
