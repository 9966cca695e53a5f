using System.Text;
using System.Text.Json;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Crawling;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Engine.Scheduling;

/// <summary>Reads queues as rows, and keeps each message's acknowledgement until its request is stored.</summary>
internal sealed class QueueSources(CrawlServices crawl) : IDisposable
{
    public const int MaxMessageBytes = 1 << 20;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(50);

    // A reader outlasts a reload, and is closed only after the last acknowledgement.
    private readonly Dictionary<string, IQueueReader> _readers = [];
    private readonly List<Func<Task>> _dealtWith = [];
    private Func<Task>? _onItsWay;

    public bool IsInUse => _readers.Count > 0;

    public async IAsyncEnumerable<Item> Read(string source)
    {
        var reader = _readers.GetValueOrDefault(source)
            ?? (_readers[source] = await Task.Run(() => Open(new QueueUrl(source))));
        for (var busy = crawl.Clock.GetTimestamp(); ;)
        {
            var message = await TryTake(reader);
            if (message is not null || crawl.Store.Unfinished > 0 || !reader.IsListening)
                busy = crawl.Clock.GetTimestamp();
            if (message is null)
            {
                if (
                    crawl.Settings.QueueIdleTime is > 0 and var most
                    && crawl.Clock.GetElapsedTime(busy).TotalSeconds >= most
                )
                    crawl.Close("idle");
                await Task.Delay(Interval, crawl.Stop.Now);
                continue;
            }
            _onItsWay = message.Acknowledge;
            yield return RowOf(message.Body);
            NoteDealtWith();
        }
    }

    /// <summary>The latest message has become a request, or has been passed over.</summary>
    public void NoteDealtWith()
    {
        lock (_dealtWith)
        {
            if (Interlocked.Exchange(ref _onItsWay, null) is { } acknowledge)
                _dealtWith.Add(acknowledge);
        }
    }

    /// <summary>What to call once the requests so far are stored.</summary>
    public List<Func<Task>> TakeAcknowledgements()
    {
        lock (_dealtWith)
        {
            var taken = _dealtWith.ToList();
            _dealtWith.Clear();
            return taken;
        }
    }

    public void Dispose()
    {
        foreach (var reader in _readers.Values)
            reader.Dispose();
    }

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
            var connector = crawl.Plan.Connectors.Queue(url.Scheme)
                ?? throw new UsageException("This program reads no queues.");
            return connector.OpenReader(
                url,
                url.Options.GetValueOrDefault("group", crawl.Code.Current.SpiderName),
                new(crawl.Settings, crawl.Secrets, crawl.Log)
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
            return await reader.TryTake(crawl.Stop.Now);
        }
        catch (IOException error)
        {
            throw crawl.Stop.Abort(new UsageException(error.Message));
        }
    }
}
