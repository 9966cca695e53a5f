using System.IO.Compression;
using Xunit;

namespace SpiderHost.Testing;

/// <summary>The pages of real sites in the public data sets.</summary>
public static class RealPages
{
    public static List<byte[]> Read()
    {
        string[] sets = ["paging", "listings", "articles", "redesigns"];
        var files = sets.SelectMany(set => Directory.GetFiles(Needs.Shared($"data/{set}/pages"))).ToList();
        Assert.Equal(379, files.Count);
        return [.. files.Order(StringComparer.Ordinal).Select(Unzip)];
    }

    internal static byte[] Unzip(string path)
    {
        using var packed = new GZipStream(File.OpenRead(path), CompressionMode.Decompress);
        using var plain = new MemoryStream();
        packed.CopyTo(plain);
        return plain.ToArray();
    }
}
