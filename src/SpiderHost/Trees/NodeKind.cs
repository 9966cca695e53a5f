using System.Runtime.CompilerServices;
using AngleSharp.Dom;

namespace SpiderHost.Trees;

/// <summary>What nodes of one type and name have in common, so that each node need only point to it.</summary>
internal class NodeKind(NodeType type, string? name = null, NodeFlags flags = NodeFlags.None) : Numbered
{
    public static readonly NodeKind Document = new(NodeType.Document);
    public static readonly NodeKind Comment = new(NodeType.Comment);
    public static readonly NodeKind ProcessingInstruction = new(NodeType.ProcessingInstruction);
    public static readonly NodeKind Text = new(NodeType.Text) { Escaping = Escaping.Text };

    /// <summary>Text in which an ampersand is only an ampersand, as in a script.</summary>
    public static readonly NodeKind RawText = new(NodeType.Text);

    public NodeType Type => type;

    /// <summary>An element's local name; null for any other node.</summary>
    public string? Name => name;

    public NodeFlags Flags => flags;

    public string? Prefix { get; init; }

    public Escaping Escaping { get; private init; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Has(NodeFlags anyOf) => (flags & anyOf) != 0;

    /// <summary>Most names differ in their length, which is then compared with no call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsNamed(string other) =>
        ReferenceEquals(name, other) || (name?.Length == other.Length && name == other);
}

/// <summary>An attribute's name as queries know it, and as HTML writes it. They differ for SVG's xlink:href.</summary>
internal sealed class AttributeName(string name, string written) : Numbered
{
    public string Name => name;

    public string Written => written;

    /// <summary>One of 64 bits, the same for equal names. It rules out most repeats of a name in a tag.</summary>
    public ulong Bit { get; } = 1UL << (name.Length == 0 ? 0 : name.Length + (3 * name[0]) + (7 * name[^1]));
}
