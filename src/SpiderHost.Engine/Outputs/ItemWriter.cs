using System.Data.Common;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs.Files;
using SpiderHost.Engine.Outputs.Sql;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs;

/// <summary>One output of a job. It takes the stored items in order, and remembers how far it got.</summary>
internal abstract class ItemWriter : IDisposable
{
    /// <summary>The id of the last item that it has dealt with.</summary>
    public abstract long Position { get; }

    /// <summary>Opens an output, and throws <see cref="UsageException"/> if its target cannot be written.</summary>
    public static ItemWriter Open(OutputTarget target, OutputContext context) =>
        Reporting<ItemWriter>(target, () => target switch
            {
                { IsBuiltIn: false } => new CustomOutputWriter(target, context),
                { IsQueue: true } => new QueueWriter(target, context),
                { IsUrl: true } or { Format: "sqlite" } => new DatabaseWriter(target, context),
                { IsStandardOutput: true } => new StandardOutputWriter(target, context),
                { Format: "xlsx" } => new WholeFileWriter(
                    new OutputFile(target, context.Records),
                    new ExcelFormat(context.Log).Write,
                    ExcelFormat.CheckAppendable
                ),
                { Format: "parquet" } => new WholeFileWriter(
                    new OutputFile(target, context.Records),
                    ParquetFormat.Write,
                    ParquetFormat.CheckAppendable
                ),
                { IsGzipped: true } => new WholeFileWriter(
                    new OutputFile(target, context.Records),
                    new GzipFormat(target, context).Write,
                    GzipFormat.CheckAppendable
                ),
                { Format: "csv" or "tsv" } => new CsvFileWriter(
                    new OutputFile(target, context.Records),
                    target.Format,
                    context.Settings.CsvEscapeFormulas
                ),
                _ => TextFileWriter.For(target, context.Records),
            });

    /// <summary>Runs work on an output, and words a fault of its file or database for the user.</summary>
    public static T Reporting<T>(OutputTarget target, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or DbException or InvalidDataException)
        {
            throw new UsageException($"Cannot write to {target}: {error.Message}", error);
        }
    }

    /// <summary>Takes the items up to an id, while the crawl goes on.</summary>
    public virtual void CatchUp(ItemSource source, long lastId)
    {
        foreach (var (items, batchEnd) in source.Batches(Position, lastId))
            Write(items, batchEnd);
    }

    /// <summary>
    /// Takes the last items of a run. A run that is not sound leaves an old target alone if it has nothing to put
    /// there.
    /// </summary>
    public virtual void Complete(ItemSource source, long lastId, bool isSound) => CatchUp(source, lastId);

    /// <summary>Writes a batch, which may be empty, and moves the position to the id given.</summary>
    public abstract void Write(IReadOnlyList<StoredItem> items, long lastId);

    public virtual void Dispose() { }
}
