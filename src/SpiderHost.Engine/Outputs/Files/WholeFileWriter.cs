using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>Writes what an old file holds, if there is one, and then a range of items.</summary>
internal delegate void WholeFormat(string? oldFile, ItemSource source, (long After, long Last) range, Stream target);

/// <summary>
/// A format that cannot be added to piece by piece. It is written when a run ends, and swapped in whole.
/// </summary>
internal sealed class WholeFileWriter : ItemWriter
{
    private readonly OutputFile _file;
    private readonly WholeFormat _write;

    public WholeFileWriter(OutputFile file, WholeFormat write, Action<string> checkAppendable)
    {
        (_file, _write) = (file, write);
        if (file.HasContent)
            checkAppendable(file.Path);
    }

    public override long Position => _file.Position;

    public override void Write(IReadOnlyList<StoredItem> items, long lastId) =>
        throw new InvalidOperationException("This format takes no batches.");

    public override void CatchUp(ItemSource source, long lastId) { }

    public override void Complete(ItemSource source, long lastId, bool isTrusted)
    {
        if (Position < lastId || (isTrusted && !_file.HasContent))
            _file.Rewrite(
                target => _write(_file.HasContent ? _file.Path : null, source, (Position, lastId), target),
                lastId
            );
    }
}
