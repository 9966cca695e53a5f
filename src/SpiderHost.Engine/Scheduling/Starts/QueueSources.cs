using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>Reads queues as rows, and keeps each message's acknowledgement until its request is stored.</summary>
internal sealed partial class QueueSources(
    ConnectorSet connectors,
    string spiderName,
    JobStore store,
    Secrets secrets,
    CurrentSettings current,
    CrawlStop stop,
    ILogger log,
    TimeProvider clock
) : IDisposable
{
    public const int MaxMessageBytes = 1 << 20;

    /// <summary>The field of each row that tells a message which is delivered again from one pushed again.</summary>
    public const string IdField = "_id";

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(50);

    // A reader outlasts a reload, and is closed only after the last acknowledgement.
    private readonly Dictionary<string, IQueueReader> _readers = [];
    private readonly List<Func<Task>> _handled = [];
    private Func<Task>? _latest;

    public bool IsInUse => _readers.Count > 0;

    public async IAsyncEnumerable<Item> Read(string source)
    {
        if (!_readers.TryGetValue(source, out var reader))
        {
            reader = await Task.Run(() => Open(new QueueUrl(source)));
            _readers[source] = reader;
        }

        var lastBusy = clock.GetTimestamp();
        while (true)
        {
            var message = await TryTake(reader);
            if (message is not null || store.Unfinished > 0 || !reader.IsListening)
                lastBusy = clock.GetTimestamp();
            if (message is null)
            {
                if (
                    current.Settings.QueueIdleTime is > 0 and var maxIdle
                    && clock.GetElapsedTime(lastBusy).TotalSeconds >= maxIdle
                )
                    stop.CloseJob("idle");
                await Task.Delay(Interval, stop.Requested);
                continue;
            }
            _latest = message.Acknowledge;
            var row = RowOf(message.Body);
            row[IdField] = IdOf(message, row);
            yield return row;
            MarkHandled();
        }
    }

    /// <summary>The latest message has become a request, or has been passed over.</summary>
    public void MarkHandled()
    {
        lock (_handled)
        {
            if (Interlocked.Exchange(ref _latest, null) is { } acknowledge)
                _handled.Add(acknowledge);
        }
    }

    /// <summary>What to call once the requests so far are stored.</summary>
    public List<Func<Task>> TakeAcknowledgements()
    {
        lock (_handled)
        {
            var taken = _handled.ToList();
            _handled.Clear();
            return taken;
        }
    }

    public void Dispose()
    {
        foreach (var reader in _readers.Values)
            reader.Dispose();
    }

    // SpiderHost may publish an item twice after a kill, under one id. Another publisher's key could mean anything.
    private static string IdOf(QueueMessage message, Item row) =>
        (message.Key ?? row[IdField]) is string id && PublishedId().IsMatch(id) ? id : message.Id;

    [GeneratedRegex(@"^[0-9a-f]{32}(-changes)?-[0-9]+\z")]
    private static partial Regex PublishedId();

    // A message that makes no sense stands as a URL, so that it is recorded among the job's failures.
    private static Item RowOf(byte[] body)
    {
        var text = Encoding
            .UTF8.GetString(body.AsSpan(0, Math.Min(body.Length, MaxMessageBytes)))
            .Trim()
            .Trim('\uFEFF');
        try
        {
            if (
                body.Length <= MaxMessageBytes
                && (text is ['{' or '"', ..] ? PlainJson.Parse(text) : text) is var value
                && (value is Item json ? json["url"] : value) is string { Length: > 0 } url
            )
                return value as Item ?? new Item { ["url"] = url };
        }
        catch (JsonException)
        {
            // It is recorded as it is.
        }
        return new Item
        {
            ["url"] = $"(a message with no URL, or over {MaxMessageBytes >> 20} MB) {Spelling.Shorten(text, 500)}",
        };
    }

    private IQueueReader Open(QueueUrl url)
    {
        try
        {
            var connector = connectors.Queue(url.Scheme) ?? throw new UsageException("This program reads no queues.");
            return connector.OpenReader(
                url,
                url.Options.GetValueOrDefault("group", spiderName),
                new(current.Settings, secrets, log)
            );
        }
        catch (Exception error) when (error is UsageException or IOException)
        {
            throw new MissingArgumentException(error.Message);
        }
    }

    private async Task<QueueMessage?> TryTake(IQueueReader reader)
    {
        try
        {
            return await reader.TryTake(stop.Requested);
        }
        catch (IOException error)
        {
            throw stop.Abort(new UsageException(error.Message));
        }
    }
}
