using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Storage;

/// <summary>
/// What became of a page, for later jobs. Pages are known by a hash of their URL. The form is stored.
/// </summary>
/// <param name="Page">The page.</param>
/// <param name="Parent">The page that led to it, or 0.</param>
/// <param name="Flags">What is known of it. A later visit of the same page and line overrules an earlier one.</param>
internal sealed record PageVisit(ulong Page, ulong Parent, VisitFlags Flags)
{
    /// <summary>A hash of the values on the line that led to a detail page. 0 if they are not known.</summary>
    public ulong Line { get; init; }

    /// <summary>The keys of its items.</summary>
    public IReadOnlyList<ulong> Keys { get; init; } = [];

    public static ulong HashOf(WebUrl? url) => url is null ? 0 : Hash.Of(CanonicalUrl.Of(url));

    /// <summary>Version 1 of a job kept only the hashes of its finished detail pages.</summary>
    public static PageVisit FromVersion1(ulong page) => new(page, 0, VisitFlags.Finished);

    public static byte[] Encode(IEnumerable<PageVisit> visits)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (var visit in visits)
        {
            writer.Write(visit.Page);
            writer.Write(visit.Parent);
            writer.Write(visit.Line);
            writer.Write((byte)visit.Flags);
            writer.Write7BitEncodedInt(visit.Keys.Count);
            foreach (var key in visit.Keys)
                writer.Write(key);
        }

        return bytes.ToArray();
    }

    public static IEnumerable<PageVisit> Decode(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        while (reader.BaseStream.Position < bytes.Length)
        {
            var (page, parent, line) = (reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64());
            var flags = (VisitFlags)reader.ReadByte();
            var keys = new ulong[reader.Read7BitEncodedInt()];
            for (var index = 0; index < keys.Length; index++)
                keys[index] = reader.ReadUInt64();

            yield return new(page, parent, flags) { Line = line, Keys = keys };
        }
    }

    public bool Is(VisitFlags anyOf) => (Flags & anyOf) != 0;
}

[Flags]
internal enum VisitFlags : byte
{
    None = 0,

    /// <summary>A detail page that gave its item, which later jobs may skip.</summary>
    Finished = 1,

    /// <summary>A detail page that was not asked for, because an earlier job had finished it.</summary>
    Skipped = 2,

    Failed = 4,

    /// <summary>It was read, but was oddly empty.</summary>
    Suspect = 8,

    /// <summary>It is a later page of its parent's listing, or its parent under the URL that a redirect gave.</summary>
    Continues = 16,

    HasLinks = 32,
}
