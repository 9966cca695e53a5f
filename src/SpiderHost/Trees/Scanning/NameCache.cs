using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text;

namespace SpiderHost.Trees.Scanning;

/// <summary>
/// Finds what a tag's or attribute's name stands for from its bytes, with no string made. Its size is fixed, so a new
/// name may push out an old one. Threads share it without a lock, as an entry never changes.
/// </summary>
/// <param name="create">Makes the value for a name in lower case.</param>
internal sealed class NameCache<T>(Func<string, T> create)
    where T : class
{
    private const int SizeBits = 12;
    private const int MaxNameLength = 64;
    private const int TailLength = sizeof(ulong);

    private readonly Entry?[] _entries = new Entry[1 << SizeBits];

    public T Get(ReadOnlySpan<byte> name) => Get(name, 0, name.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Get(ReadOnlySpan<byte> html, int start, int length)
    {
        var tail = TailOf(html, start, length);
        return
            _entries[SlotOf(tail, length)] is { } entry
            && entry.Tail == tail
            && entry.Name.Length == length
            && length <= TailLength
            ? entry.Value
            : Find(html.Slice(start, length), tail);
    }

    /// <summary>A name's last eight bytes, which are the whole of most names.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong TailOf(ReadOnlySpan<byte> html, int start, int length)
    {
        var end = start + length;
        if (end >= TailLength)
            return BinaryPrimitives.ReadUInt64LittleEndian(html.Slice(end - TailLength, TailLength))
                >> (8 * Math.Max(0, TailLength - length));
        var tail = 0UL;
        while (end > start)
            tail = (tail << 8) | html[--end];
        return tail;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SlotOf(ulong tail, int length) =>
        (int)(((tail + (ulong)length) * 0x9E3779B97F4A7C15) >> (64 - SizeBits));

    // A name has two slots, so that two common names cannot keep pushing each other out.
    private T Find(ReadOnlySpan<byte> name, ulong tail)
    {
        var slot = SlotOf(tail, name.Length);
        if (_entries[slot] is { } first && name.SequenceEqual(first.Name))
            return first.Value;
        return _entries[slot ^ 1] is { } second && name.SequenceEqual(second.Name)
            ? second.Value
            : Add(name, tail, slot);
    }

    private T Add(ReadOnlySpan<byte> name, ulong tail, int slot)
    {
        var lower = name.ToArray();
        for (var index = 0; index < lower.Length; index++)
        {
            if (char.IsAsciiLetterUpper((char)lower[index]))
                lower[index] += 'a' - 'A';
        }

        var text = Encoding.UTF8.GetString(lower);
        var value = create(string.IsInterned(text) ?? text);
        if (name.Length <= MaxNameLength)
        {
            _entries[slot ^ 1] = _entries[slot] ?? _entries[slot ^ 1];
            _entries[slot] = new Entry(name.ToArray(), tail, value);
        }

        return value;
    }

    private sealed record Entry(byte[] Name, ulong Tail, T Value);
}
