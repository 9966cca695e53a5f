using System.Collections;

namespace SpiderHost.Selectors;

/// <summary>
/// Matches that are made as far as they are read. Of following-sibling::dd, a script mostly reads the first alone.
/// </summary>
internal sealed class LazyMatches(int count, Func<int, Selector> create) : IReadOnlyList<Selector>
{
    private readonly List<Selector> _made = [];

    public int Count => count;

    public Selector this[int index]
    {
        get
        {
            lock (_made)
            {
                while (_made.Count <= index && _made.Count < count)
                    _made.Add(create(_made.Count));

                return _made[index];
            }
        }
    }

    public IEnumerator<Selector> GetEnumerator()
    {
        for (var index = 0; index < count; index++)
            yield return this[index];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
