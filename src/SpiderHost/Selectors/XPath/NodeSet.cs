using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>A node, or one of its attributes or namespaces, as XPath sees them.</summary>
internal readonly record struct Place(int Node, int Slot = PageTree.None) : IComparable<Place>
{
    /// <summary>Attributes have the slots below this.</summary>
    public const int FirstNamespace = 1 << 30;

    public bool IsNode => Slot == PageTree.None;

    public bool IsNamespace => Slot >= FirstNamespace;

    public int CompareTo(Place other) => Node != other.Node ? Node.CompareTo(other.Node) : Slot.CompareTo(other.Slot);
}

/// <summary>Places in document order, each once. It never changes, so a part of one can share its array.</summary>
internal sealed class NodeSet(Place[] places, int start, int count, TextIndex? index = null)
{
    private const int MinSearchable = 8;

    public static readonly NodeSet Empty = new([], 0, 0);

    public int Count => count;

    public ReadOnlySpan<Place> Places => places.AsSpan(start, count);

    /// <summary>How much a cache grows by keeping this.</summary>
    public int Size => index is null ? 2 * places.Length : 0;

    /// <summary>It is cached, and long enough for <see cref="HasText"/> to be quicker than a walk.</summary>
    public bool IsSearchable => index is not null && count >= MinSearchable;

    public static NodeSet Of(Place place) => new([place], 0, 1);

    /// <summary>Takes places in any order, with repeats.</summary>
    public static NodeSet Of(List<Place>? found)
    {
        if (found is null or [])
            return Empty;

        var places = found.ToArray();
        var count = 1;
        while (count < places.Length && places[count - 1].CompareTo(places[count]) < 0)
            count++;

        if (count == places.Length)
            return new NodeSet(places, 0, count);

        Array.Sort(places);
        count = 1;
        foreach (var place in places)
        {
            if (place != places[count - 1])
                places[count++] = place;
        }

        return new NodeSet(places, 0, count);
    }

    /// <summary>All of the first must come before all of the second.</summary>
    public static NodeSet Concat(NodeSet first, NodeSet second)
    {
        if (first.Count == 0 || second.Count == 0)
            return first.Count == 0 ? second : first;

        return new([.. first.Places, .. second.Places], 0, first.Count + second.Count);
    }

    public NodeSet AsCached() => index is null ? new(places, start, count, new TextIndex(places)) : this;

    public bool HasText(string text, XPathScope scope) => index!.Contains(text, start, start + count, scope);

    public NodeSet Slice(int from, int to) => from < to ? new(places, start + from, to - from, index) : Empty;

    /// <summary>How many of the places come before a node.</summary>
    public int CountBefore(int node) => Places.BinarySearch(new Place(node)) is var at && at < 0 ? ~at : at;
}
