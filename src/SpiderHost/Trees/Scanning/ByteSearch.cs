using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SpiderHost.Trees.Scanning;

/// <summary>
/// Searches of a page's bytes. What is looked for is mostly near, so the next few are tested in place, which costs
/// less than a call to the library's search.
/// </summary>
internal static class ByteSearch
{
    public const ulong Spaces = (1UL << ' ') | (1UL << '\t') | (1UL << '\n') | (1UL << '\r') | (1UL << '\f');
    public const ulong ValueEnds = Spaces | (1UL << '>');
    public const ulong TagNameEnds = ValueEnds | (1UL << '/');
    public const ulong AttributeNameEnds = TagNameEnds | (1UL << '=');

    private const int Near = 16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsIn(ulong set, byte value) => value < 64 && ((set >> value) & 1) != 0;

    /// <summary>The place of the next such byte, or the page's length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Find(ReadOnlySpan<byte> html, int at, byte wanted)
    {
        if (html.Length - at >= 2 * Near)
        {
            var near = html.Slice(at, 2 * Near);
            var found = PlacesOf(wanted, near) | (PlacesOf(wanted, near[Near..]) << Near);
            if (found != 0)
                return at + BitOperations.TrailingZeroCount(found);
        }

        return FindFar(html, at, wanted);
    }

    /// <summary>The place of the next byte that is one of the ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SkipTo(ReadOnlySpan<byte> html, int at, ulong ends)
    {
        // Every end is a byte up to '>', and a name has no other such byte but for digits and punctuation.
        if (html.Length - at >= Near)
        {
            var low = Vector128.LessThanOrEqual(Vector128.Create(html.Slice(at, Near)), Vector128.Create((byte)'>'));
            at += BitOperations.TrailingZeroCount(low.ExtractMostSignificantBits() | (1u << Near));
        }

        for (; (uint)at < (uint)html.Length; at++)
        {
            if (IsIn(ends, html[at]))
                return at;
        }

        throw CutShort();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SkipSpaces(ReadOnlySpan<byte> html, int at)
    {
        for (; (uint)at < (uint)html.Length; at++)
        {
            if (!IsIn(Spaces, html[at]))
                return at;
        }

        throw CutShort();
    }

    public static UnusualHtmlException CutShort() => new("a tag or comment that never ends");

    /// <summary>A bit for each of the first bytes that is the wanted one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint PlacesOf(byte wanted, ReadOnlySpan<byte> bytes) =>
        Vector128.Equals(Vector128.Create(bytes), Vector128.Create(wanted)).ExtractMostSignificantBits();

    private static int FindFar(ReadOnlySpan<byte> html, int at, byte wanted) =>
        html[at..].IndexOf(wanted) is >= 0 and var distance ? at + distance : html.Length;
}
