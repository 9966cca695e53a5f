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
    private const int Size = 4096;
    private const int MaxNameLength = 64;

    private readonly Entry?[] _entries = new Entry[Size];

    public T Get(ReadOnlySpan<byte> name)
    {
        var hash = 0u;
        foreach (var each in name)
            hash = (hash * 31) + each;

        // A name has two slots, so that two common names cannot keep pushing each other out.
        var slot = (int)((hash * 0x9E3779B1) >> 16) % Size;
        if (_entries[slot] is { } first && name.SequenceEqual(first.Name))
            return first.Value;

        if (_entries[slot ^ 1] is { } second && name.SequenceEqual(second.Name))
            return second.Value;

        return Add(name, slot);
    }

    private T Add(ReadOnlySpan<byte> name, int slot)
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
            _entries[slot] = new Entry(name.ToArray(), value);
        }

        return value;
    }

    private sealed record Entry(byte[] Name, T Value);
}
