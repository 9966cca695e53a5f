using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>Chooses the writer for a file's format.</summary>
internal static class FileWriters
{
    public static ItemWriter Open(OutputTarget target, OutputContext context)
    {
        OutputFile File() => new(target, context.Records);
        return target switch
        {
            { Format: "xlsx" } => new WholeFileWriter(
                File(),
                new ExcelFormat(context.Log).Write,
                ExcelFormat.CheckAppendable
            ),
            { Format: "parquet" } => new WholeFileWriter(File(), ParquetFormat.Write, ParquetFormat.CheckAppendable),
            { IsGzipped: true } => new WholeFileWriter(
                File(),
                new GzipFormat(target, context).Write,
                GzipFormat.CheckAppendable
            ),
            { Format: "csv" or "tsv" } => new CsvFileWriter(File(), target.Format, context.Settings.CsvEscapeFormulas),
            _ => TextFileWriter.For(target, context.Records),
        };
    }

    /// <summary>Adds a range of items to a scratch file, whose content then goes somewhere else.</summary>
    public static void Fill(
        ScratchFile file,
        string format,
        OutputContext context,
        ItemSource source,
        (long After, long Last) range
    )
    {
        var target = new OutputTarget(file.Path, format, Replaces: false);
        using var writer = Open(target, context with { Records = new InMemoryRecordStore() });
        writer.Complete(source.From(range.After), range.Last, isTrusted: true);
    }
}
