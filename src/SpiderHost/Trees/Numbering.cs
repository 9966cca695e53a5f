using System.Runtime.CompilerServices;

namespace SpiderHost.Trees;

/// <summary>Something that many nodes share, and that each tree refers to by a number of its own.</summary>
internal abstract class Numbered
{
    private static int _created;

    /// <summary>Where a <see cref="Numbering{T}"/> notes its number.</summary>
    public byte Slot { get; } = (byte)Interlocked.Increment(ref _created);
}

/// <summary>
/// Numbers the kinds or names in one tree. One whose slot another has taken simply gets a second number.
/// </summary>
internal sealed class Numbering<T>
    where T : Numbered
{
    private readonly int[] _numbers = new int[byte.MaxValue + 1];
    private T[] _items = new T[64];
    private int _count;

    /// <summary>By number, with room to spare at the end.</summary>
    public T[] Items => _items;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(T item) => _numbers[item.Slot] is var number && _items[number] == item ? number : Add(item);

    private int Add(T item)
    {
        if (_count == _items.Length)
            Array.Resize(ref _items, _count * 2);

        _items[_count] = item;
        return _numbers[item.Slot] = _count++;
    }
}
