namespace SpiderHost.Engine.Outputs.Files;

/// <summary>
/// A file as an output. When the run ends, either the file is finished or its old content is put back.
/// </summary>
internal abstract class FileWriter(OutputFile file) : ItemWriter
{
    public override long Position => file.Position;

    /// <summary>Released when the writer is disposed.</summary>
    public IDisposable? Lock { get; set; }

    protected OutputFile Output => file;

    public sealed override void Complete(ItemSource source, long lastId, bool isTrusted)
    {
        if (!isTrusted && file.GuardsOldContent)
        {
            file.RestoreOldContent();
            IsWithheld = lastId > 0;
            return;
        }

        Finish(source, lastId, isTrusted);
        if (isTrusted)
            file.DiscardOldContent();
    }

    public override void Dispose()
    {
        Lock?.Dispose();
        base.Dispose();
    }

    /// <summary>Writes the last items, and takes out those that were replaced.</summary>
    protected abstract void Finish(ItemSource source, long lastId, bool isTrusted);
}
