namespace SpiderHost.Engine.Outputs.Files;

/// <summary>Writes what an old file holds, if there is one, and then a range of items.</summary>
internal delegate void WholeFormat(string? oldFile, ItemSource source, (long After, long Last) range, Stream target);

/// <summary>
/// A format that cannot be added to piece by piece. It is written when a run ends, and swapped in whole.
/// </summary>
internal sealed class WholeFileWriter : FileWriter
{
    private readonly WholeFormat _write;

    public WholeFileWriter(OutputFile file, WholeFormat write, Action<string> checkAppendable)
        : base(file)
    {
        _write = write;
        if (file.HasContent)
            checkAppendable(file.Path);
    }

    /// <summary>
    /// Called if replaced items stay in a file that has other content too. Null if the format removes them.
    /// </summary>
    public Action? ReportStaleItems { get; init; }

    protected override bool TakesBatches => false;

    protected override void Finish(ItemSource source, long lastId, bool isTrusted)
    {
        if (Position >= lastId && (!isTrusted || Output.HasContent))
            return;

        var hasStaleItems = Position > 0 && source.Removals(Position, lastId).Any(entry => entry.Removes <= Position);
        if (hasStaleItems && Output.IsOwn)
        {
            Output.Rewrite(target => _write(null, source, (0, lastId), target), lastId);
            return;
        }

        Output.Rewrite(
            target => _write(Output.HasContent ? Output.Path : null, source, (Position, lastId), target),
            lastId
        );
        if (hasStaleItems)
            ReportStaleItems?.Invoke();
    }
}
