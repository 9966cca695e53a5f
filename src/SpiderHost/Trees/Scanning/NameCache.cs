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

    private readonly Entry?[] _entries = new Entry[1 << SizeBits];

    public T Get(ReadOnlySpan<byte> name)
    {
        // The last eight bytes, which are the whole of most names.
        var tail = 0UL;
        foreach (var each in name)
            tail = (tail << 8) | each;

        // A name has two slots, so that two common names cannot keep pushing each other out.
        var slot = (int)(((tail + (ulong)name.Length) * 0x9E3779B97F4A7C15) >> (64 - SizeBits));
        if (_entries[slot] is { } first && first.IsFor(name, tail))
            return first.Value;

        return _entries[slot ^ 1] is { } second && second.IsFor(name, tail) ? second.Value : Add(name, tail, slot);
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

    private sealed record Entry(byte[] Name, ulong Tail, T Value)
    {
        // Names hold no zero bytes, so a short one is told by its tail alone.
        public bool IsFor(ReadOnlySpan<byte> name, ulong tail) =>
            Tail == tail && (name.Length < 8 || name.SequenceEqual(Name));
    }
}
