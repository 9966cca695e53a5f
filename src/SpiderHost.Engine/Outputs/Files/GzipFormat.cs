using System.IO.Compression;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>
/// A text format in gzip. The old content is unpacked and added to, so that one header and one array remain.
/// </summary>
internal sealed class GzipFormat(OutputTarget target, OutputContext context)
{
    public static void CheckAppendable(string path)
    {
        using var file = File.OpenRead(path);
        if (file.ReadByte() != 0x1F || file.ReadByte() != 0x8B)
            throw new IOException("It is not a gzip file, so items cannot be added to it. Use -O to replace it.");
    }

    public void Write(string? oldFile, ItemSource source, (long After, long Last) range, Stream output)
    {
        using var scratch = new ScratchFile();
        if (oldFile is not null)
        {
            using var old = new GZipStream(File.OpenRead(oldFile), CompressionMode.Decompress);
            using var unpacked = File.Create(scratch.Path);
            old.CopyTo(unpacked);
        }
        FileWriters.Fill(scratch, target, context, source, range);
        using var plain = File.OpenRead(scratch.Path);
        using var packer = new GZipStream(output, CompressionLevel.Optimal, leaveOpen: true);
        plain.CopyTo(packer);
    }
}
