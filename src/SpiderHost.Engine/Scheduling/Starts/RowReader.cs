using System.Data.Common;
using System.Text;
using System.Text.Json;
using System.Threading.Channels;
using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>
/// Reads rows, only as they are needed, from a CSV file, a list with one entry on each line, standard input, a database
/// or a queue.
/// </summary>
internal sealed class RowReader(
    QueueSources queues,
    ConnectorSet connectors,
    FileAccessPolicy? fileAccess,
    Secrets secrets,
    ILogger log
)
{
    private const int RowsAhead = 1024;

    // Standard input can be read only once, so what was not taken yet must outlast a reload.
    private ChannelReader<Item>? _standardInput;

    public IAsyncEnumerable<Item> Read(string source, string? query)
    {
        fileAccess?.CheckReadable(source);
        if (QueueUrl.IsOne(source))
            return queues.Read(source);
        if (source == "-")
        {
            _standardInput ??= ReadAhead(
                Lines(() => new StreamReader(Console.OpenStandardInput()), "standard input"),
                CancellationToken.None
            );
            return _standardInput.ReadAllAsync();
        }

        var target = OutputTarget.Parse(source, replaces: false);
        if (!target.IsUrl && !File.Exists(target.Path))
            throw new MissingArgumentException($"The list {source} does not exist.");
        if (target.Format is "csv" or "tsv" && !target.IsUrl)
            return UntilDisposed(Csv(target.Path));
        if (target is { IsUrl: false, Format: not "sqlite" })
            return UntilDisposed(Lines(() => new StreamReader(target.Path, EncodingOf(target.Path)), source));
        if (string.IsNullOrEmpty(query))
            throw new MissingArgumentException(
                $"{target} is a database, so it needs a query: -s StartQuery=\"SELECT url FROM pages\""
            );
        return UntilDisposed(Query(target, query));
    }

    private IEnumerable<Item> Csv(string path)
    {
        foreach (var row in CsvRows.Read(path, EncodingOf(path)))
            yield return row;
    }

    private Encoding EncodingOf(string path)
    {
        var encoding = TextFile.EncodingOfFile(path);
        if (encoding.IsSingleByte)
            log.Warning(
                "{List} is not UTF-8, so it is read as Windows-1252. If that is wrong, save it as UTF-8",
                ShownPath.Of(path)
            );
        return encoding;
    }

    private static IEnumerable<Item> Lines(Func<TextReader> open, string source)
    {
        using var reader = open();
        for (var number = 1; reader.ReadLine() is { } text; number++)
        {
            var line = text.Trim().Trim('\uFEFF', '\u200B', '\x1a', '"');
            if (line is [not '#', ..])
                yield return line[0] == '{' ? ParseObject(line, source, number) : new Item { ["url"] = line };
        }
    }

    private static Item ParseObject(string line, string source, int number)
    {
        try
        {
            return (Item)PlainJson.Parse(line)!;
        }
        catch (JsonException)
        {
            throw new UsageException($"{source}, line {number}, is neither a URL nor a JSON object.");
        }
    }

    private static async IAsyncEnumerable<Item> UntilDisposed(IEnumerable<Item> rows)
    {
        var stop = new CancellationTokenSource();
        try
        {
            await foreach (var row in ReadAhead(rows, stop.Token).ReadAllAsync(CancellationToken.None))
                yield return row;
        }
        finally
        {
            await stop.CancelAsync();
        }
    }

    // Reading blocks, and must not hold up the spider's callbacks.
    private static ChannelReader<Item> ReadAhead(IEnumerable<Item> rows, CancellationToken stop)
    {
        var channel = Channel.CreateBounded<Item>(RowsAhead);
        new Thread(() =>
        {
            try
            {
                foreach (var row in rows)
                {
                    if (!channel.Writer.TryWrite(row))
                        channel.Writer.WriteAsync(row, stop).AsTask().GetAwaiter().GetResult();
                }
                channel.Writer.Complete();
            }
            catch (Exception error)
            {
                channel.Writer.Complete(
                    error is DbException or IOException or UnauthorizedAccessException
                        ? new MissingArgumentException($"The rows cannot be read: {error.Message}")
                        : error
                );
            }
        })
        {
            IsBackground = true,
        }.Start();
        return channel.Reader;
    }

    // The result goes to a file first: a server will not keep a query open for the hours that a crawl may take.
    private IEnumerable<Item> Query(OutputTarget target, string query)
    {
        using var scratch = new ScratchFile();
        using var spool = new FileStream(scratch.Path, FileMode.Create, FileAccess.ReadWrite, FileShare.Delete);
        using (var connection = SqlDialect.For(target, connectors).Open(target, secrets))
        {
            using var command = connection.CreateCommand();
            (command.CommandText, command.CommandTimeout) = (query, 0);
            using var reader = command.ExecuteReader();
            while (reader.Read())
            {
                var row = new Item();
                for (var column = 0; column < reader.FieldCount; column++)
                    row[reader.GetName(column)] = reader.IsDBNull(column)
                        ? null
                        : PlainValue.From(reader.GetValue(column));
                spool.Write([.. PlainJson.ToBytes(row), (byte)'\n']);
            }
        }
        spool.Position = 0;
        foreach (var row in Lines(() => new StreamReader(spool), "the query's result"))
            yield return row;
    }
}
