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
internal sealed class NodeSet(Place[] places, int start, int count, bool isCached = false)
{
    public static readonly NodeSet Empty = new([], 0, 0);

    public int Count => count;

    public ReadOnlySpan<Place> Places => places.AsSpan(start, count);

    /// <summary>How much a cache grows by keeping this.</summary>
    public int Size => isCached ? 0 : 2 * places.Length;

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

    public NodeSet AsCached() => new(places, start, count, isCached: true);

    public NodeSet Slice(int from, int to) => from < to ? new(places, start + from, to - from, isCached) : Empty;

    /// <summary>How many of the places come before a node.</summary>
    public int CountBefore(int node) => Places.BinarySearch(new Place(node)) is var index && index < 0 ? ~index : index;
}
