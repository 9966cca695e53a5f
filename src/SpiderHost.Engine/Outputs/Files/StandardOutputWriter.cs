using Microsoft.Win32.SafeHandles;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>
/// Standard output, or a device. JSON Lines flow as they come, and any other format when the run ends. What was sent
/// cannot be looked at again, so a kill may repeat the last batch.
/// </summary>
internal sealed class StandardOutputWriter(OutputTarget target, OutputContext context) : StreamingWriter
{
    private const int BrokenPipe = 32;

    private readonly OutputCheckpoint _checkpoint = new(context.Records, target.Path);

    public override long Position => _checkpoint.Position;

    private bool IsStreamed => target.Format == "jsonl";

    public override void CatchUp(ItemSource source, long lastId) => base.CatchUp(source, IsStreamed ? lastId : 0);

    public override void Complete(ItemSource source, long lastId, bool isTrusted)
    {
        if (IsStreamed || (!isTrusted && Position == lastId))
        {
            CatchUp(source, lastId);
            return;
        }
        using var scratch = new ScratchFile();
        FileWriters.Fill(scratch, target, context, source.CurrentOnly(), (Position, lastId));
        using var content = File.OpenRead(scratch.Path);
        Send(content, lastId);
    }

    public override void Write(IReadOnlyList<StoredItem> items, long lastId)
    {
        using var lines = new MemoryStream();
        foreach (var item in items)
            lines.Write([.. item.Json, (byte)'\n']);
        lines.Position = 0;
        Send(lines, lastId);
    }

    // The console's own stream hides a closed pipe, and a crawl piped into `head` would go on for ever.
    private static Stream Open()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
            return Console.OpenStandardOutput();
        var stream = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return stream.CanSeek ? Console.OpenStandardOutput() : stream;
    }

    private void Send(Stream content, long lastId)
    {
        try
        {
            using var output = target.IsStandardOutput
                ? Open()
                : File.Open(target.Path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            content.CopyTo(output);
        }
        catch (IOException error) when (error.HResult == BrokenPipe)
        {
            throw new ClosedPipeException();
        }
        _checkpoint.Position = lastId;
    }
}

/// <summary>The program that was reading standard output has closed it.</summary>
internal sealed class ClosedPipeException : Exception;
