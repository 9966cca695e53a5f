namespace SpiderHost.Engine.Outputs.Sql;

/// <summary>How far one job has got in one table.</summary>
internal sealed class JobProgress(SqlProgress progress, string job, string table)
{
    /// <summary>The id of the last item that the table had when the position was last read.</summary>
    public long Position { get; private set; } = progress.Read(job, table);

    /// <summary>Set if the job has held back items after this position, until it is trusted.</summary>
    public long? HeldAfter
    {
        get => progress.Find(HeldKey, table) is > 0 and var next ? next - 1 : null;
        set => progress.Move(HeldKey, table, progress.Read(HeldKey, table), value + 1 ?? 0);
    }

    private string HeldKey => $"{job} (held back)";

    /// <inheritdoc cref="SqlProgress.Move"/>
    public bool MoveTo(long lastId) => progress.Move(job, table, Position, lastId);

    public void Refresh() => Position = progress.Read(job, table);
}
