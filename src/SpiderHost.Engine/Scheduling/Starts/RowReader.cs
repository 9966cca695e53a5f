using System.Data.Common;
using System.Text;
using System.Text.RegularExpressions;
using System.Threading.Channels;
using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>
/// Reads rows, only as they are needed, from a file, a URL, standard input, a database or a queue.
/// </summary>
internal sealed partial class RowReader(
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

    public IAsyncEnumerable<Item> Read(string source, string? query, Func<Request, Task<Response>> fetch)
    {
        if (TableRows.IsUrl(source))
            return Download(source, fetch);
        fileAccess?.CheckReadable(source);
        if (QueueUrl.IsOne(source))
            return queues.Read(source);
        if (source == "-")
        {
            _standardInput ??= ReadAhead(
                ListRows.Read(() => new StreamReader(Console.OpenStandardInput()), "standard input"),
                CancellationToken.None
            );
            return _standardInput.ReadAllAsync();
        }

        var target = OutputTarget.Parse(source, replaces: false);
        if (!target.IsUrl && !File.Exists(target.Path))
            throw new MissingArgumentException($"The list {source} does not exist.");
        if (target is { IsUrl: false, Format: not "sqlite" })
            return UntilDisposed(FileRows.Read(target.Path, target.Format, ShownPath.Of(target.Path), log));
        if (string.IsNullOrEmpty(query))
            throw new MissingArgumentException(
                $"{target} is a database, so it needs a query: -s StartQuery=\"SELECT url FROM pages\""
            );
        return UntilDisposed(Query(target, query));
    }

    private async IAsyncEnumerable<Item> Download(string url, Func<Request, Task<Response>> fetch)
    {
        var name = Secrets.WithoutUserInfo(url);
        Response response;
        try
        {
            response = await fetch(new Request(url) { Render = RenderMode.Never });
        }
        catch (FetchException error)
        {
            throw new MissingArgumentException($"The list {name} cannot be downloaded: {error.Failure.Message}.");
        }
        if (response.Body.Span.TrimStart(" \t\r\n\uFEFF"u8) is [(byte)'<', ..])
            throw new MissingArgumentException(
                $"{name} is a web page or XML, and no list. Give the URL of the file itself."
            );

        // A server may name a charset that the file's bytes could not show.
        var isDecoded =
            response.Headers["Content-Type"]?.Contains("charset", StringComparison.OrdinalIgnoreCase) == true
            && !response.Body.Span.StartsWith("PK\x03\x04"u8);
        using var scratch = new ScratchFile();
        await File.WriteAllBytesAsync(scratch.Path, isDecoded ? Encoding.UTF8.GetBytes(response.Text) : response.Body);
        await foreach (
            var row in UntilDisposed(FileRows.Read(scratch.Path, IsCsv(url, response) ? "csv" : "txt", name, log))
        )
            yield return row;
    }

    // An export's URL often says so only in its query, as in ?format=csv.
    private static bool IsCsv(string url, Response response) =>
        CsvName()
            .IsMatch(
                $"{url} {response.Url} {response.Headers["Content-Type"]} {response.Headers["Content-Disposition"]}"
            );

    [GeneratedRegex(@"[./=][ct]sv\b(?![/.-])|-separated-values|ms-excel", RegexOptions.IgnoreCase)]
    private static partial Regex CsvName();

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
        foreach (var row in ListRows.Read(() => new StreamReader(spool), "the query's result"))
            yield return row;
    }
}
