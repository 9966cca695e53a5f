using System.Runtime.InteropServices;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading.Blocks;

/// <summary>
/// The tokens of a page that the spider could read, as hashes. Other pages of its kind are compared with it.
/// </summary>
internal sealed class GoodPageSample(HashSet<uint> hashes)
{
    private const int MaxTokens = 3000;

    public static GoodPageSample Of(PageWords page) => new([.. page.Tokens.Distinct().Take(MaxTokens).Select(HashOf)]);

    public static GoodPageSample? From(Item? stored) =>
        stored?["hashes"] is string text
            ? new([.. MemoryMarshal.Cast<byte, uint>(Convert.FromBase64String(text))])
            : null;

    public bool Has(string token) => hashes.Contains(HashOf(token));

    /// <summary>False if any token of the phrase is new.</summary>
    public bool HasAll(string phrase) => phrase.Split(' ', StringSplitOptions.RemoveEmptyEntries).All(Has);

    public Item ToItem() =>
        new() { ["hashes"] = Convert.ToBase64String(MemoryMarshal.AsBytes(hashes.ToArray().AsSpan())) };

    private static uint HashOf(string token) => (uint)Hash.Of(token);
}
