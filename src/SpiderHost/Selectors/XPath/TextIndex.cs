namespace SpiderHost.Selectors;

/// <summary>
/// Finds a text among the string values of some places, so that each line can be tested with @for = //input/@id or
/// not(. = preceding::li) at the cost of a binary search.
/// </summary>
internal sealed class TextIndex(Place[] places)
{
    // A value's hash and then its place's position, sorted. The values themselves could be many times the page's size.
    private long[]? _keys;

    /// <summary>Looks at the places from one position up to, but not including, another.</summary>
    public bool Contains(string text, int from, int to, XPathScope scope)
    {
        var keys = _keys ??= SortedKeys(scope);
        var (first, end) = (Array.BinarySearch(keys, KeyOf(text, from)), KeyOf(text, to));
        for (var at = first < 0 ? ~first : first; at < keys.Length && keys[at] < end; at++)
        {
            if (scope.StringValue(places[(int)keys[at]]) == text)
                return true;
        }

        return false;
    }

    private static long KeyOf(string text, int position) => ((long)text.GetHashCode() << 32) + position;

    private long[] SortedKeys(XPathScope scope)
    {
        var keys = new long[places.Length];
        for (var position = 0; position < keys.Length; position++)
            keys[position] = KeyOf(scope.StringValue(places[position]), position);

        Array.Sort(keys);
        return keys;
    }
}
