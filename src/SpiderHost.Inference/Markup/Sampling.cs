namespace SpiderHost.Inference.Markup;

internal static class Sampling
{
    /// <summary>At most so many members, evenly spread, with the first and the last among them.</summary>
    public static List<T> Spread<T>(this IReadOnlyList<T> all, int count) =>
        all.Count <= count
            ? [.. all]
            : [.. Enumerable.Range(0, count).Select(index => all[(int)((long)index * (all.Count - 1) / (count - 1))])];

    /// <summary>The share of the members that pass a test; 0 if there are none.</summary>
    public static double Share<T>(this IReadOnlyCollection<T> all, Func<T, bool> test) =>
        all.Count == 0 ? 0 : (double)all.Count(test) / all.Count;
}
