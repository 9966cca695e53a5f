using Microsoft.Win32.SafeHandles;
using SpiderHost.Engine.Jobs;

namespace SpiderHost.Engine.Outputs;

/// <summary>JSON Lines on standard output. What was sent cannot be looked at again, so a kill may repeat the last batch.</summary>
internal sealed class StandardOutputWriter(JobStore store) : IItemWriter
{
    private const string Key = "output -";
    private const int BrokenPipe = 32;

    public long Position { get; private set; } = store.Read(Key)?.Get<long>("item") ?? 0;

    public void Write(IReadOnlyList<StoredItem> items)
    {
        using var lines = new MemoryStream();
        foreach (var item in items)
            lines.Write(JsonLinesWriter.Line(item));
        try
        {
            using var output = Open();
            lines.WriteTo(output);
        }
        catch (IOException error) when (error.HResult == BrokenPipe)
        {
            throw new ClosedPipeException();
        }
        store.Write(Key, new Item { ["item"] = Position = items[^1].Id });
    }

    public void Complete(bool isSound)
    {
    }

    // The console's own stream hides a closed pipe, and a crawl piped into `head` would go on for ever.
    private static Stream Open()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
            return Console.OpenStandardOutput();
        var stream = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return stream.CanSeek ? Console.OpenStandardOutput() : stream;
    }
}

/// <summary>The program that read standard output has had enough.</summary>
internal sealed class ClosedPipeException : Exception;
