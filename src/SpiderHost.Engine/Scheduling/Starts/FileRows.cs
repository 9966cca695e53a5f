using System.Text;
using Serilog;
using SpiderHost.Text;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>Reads the rows of a CSV file, a workbook or a list.</summary>
internal static class FileRows
{
    private const int SniffedBytes = 512;

    /// <param name="path">The file.</param>
    /// <param name="format">Its usual extension.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="log">Where a guess at its encoding is reported.</param>
    public static IEnumerable<Item> Read(string path, string format, string name, ILogger log)
    {
        // Nothing is read before the first row is asked for, which is on another thread.
        foreach (var row in Open(path, format, name, log))
            yield return row;
    }

    private static IEnumerable<Item> Open(string path, string format, string name, ILogger log)
    {
        var start = StartOf(path);
        if (start.AsSpan().StartsWith("PK\x03\x04"u8))
            return ExcelRows.Read(path, name);
        var encoding = TextFile.EncodingOfFile(path);
        if (
            encoding is not (UnicodeEncoding or UTF32Encoding)
            && start.AsSpan().TrimEnd((byte)0).ContainsAnyInRange((byte)0, (byte)8)
        )
            throw new MissingArgumentException($"{name} is not text. Give a list as .txt, .csv, .jsonl or .xlsx.");
        if (encoding.IsSingleByte)
            log.Warning("{List} is not UTF-8, so it is read as Windows-1252. If that is wrong, save it as UTF-8", name);
        return format is "csv" or "tsv"
            ? CsvRows.Read(path, encoding, name)
            : ListRows.Read(() => new StreamReader(path, encoding), name);
    }

    private static byte[] StartOf(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var start = new byte[SniffedBytes];
        return start[..file.Read(start)];
    }
}
