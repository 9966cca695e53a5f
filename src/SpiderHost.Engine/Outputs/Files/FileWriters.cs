using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>Chooses the writer for a file's format.</summary>
internal static class FileWriters
{
    /// <summary>Opens a file that no other run may write to meanwhile.</summary>
    public static FileWriter OpenLocked(OutputTarget target, OutputContext context)
    {
        var fileLock = FileLock.Take(target.Path);
        try
        {
            var writer = Open(target, context);
            writer.Lock = fileLock;
            return writer;
        }
        catch
        {
            fileLock?.Dispose();
            throw;
        }
    }

    public static FileWriter Open(OutputTarget target, OutputContext context)
    {
        OutputFile File() => new(target, context.Records, context.KeepsTrustedResults);
        return target switch
        {
            { Format: "xlsx" } => new WholeFileWriter(
                File(),
                new ExcelFormat(context.Log).Write,
                ExcelFormat.CheckAppendable
            )
            {
                ReportStaleItems = context.ReportStaleItems,
            },
            { Format: "parquet" } => new WholeFileWriter(File(), ParquetFormat.Write, ParquetFormat.CheckAppendable)
            {
                ReportStaleItems = context.ReportStaleItems,
            },
            { IsGzipped: true } => new WholeFileWriter(
                File(),
                new GzipFormat(target, context).Write,
                GzipFormat.CheckAppendable
            ),
            { Format: "csv" or "tsv" } => new CsvFileWriter(File(), target.Separator, context),
            _ => TextFileWriter.For(target, context),
        };
    }

    /// <summary>Adds a range of items to a scratch file, whose content then goes somewhere else.</summary>
    public static void Fill(
        ScratchFile file,
        OutputTarget like,
        OutputContext context,
        ItemSource source,
        (long After, long Last) range
    )
    {
        var target = new OutputTarget(file.Path, like.Format, Replaces: false) { Options = like.Options };
        using var writer = Open(target, context with { Records = new InMemoryRecordStore() });
        writer.Complete(source.From(range.After), range.Last, isTrusted: true);
    }
}
