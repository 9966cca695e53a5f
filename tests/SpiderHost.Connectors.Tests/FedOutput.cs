using System.Text;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs;
using SpiderHost.Engine.Outputs.Feeds;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Connectors.Tests;

/// <summary>One job's output, fed in this process with batches that the test chooses.</summary>
internal sealed class FedOutput : IDisposable
{
    private readonly List<StoredItem> _items = [];
    private readonly OutputTarget _target;
    private readonly OutputContext _context;
    private readonly ItemSource _source;
    private ItemWriter _writer;

    public FedOutput(string target, TempFolder folder, bool replaces = false, bool keepsTrustedResults = false)
    {
        var settings = new Settings { DatabaseRetryTime = 1 };
        _target = OutputTarget.Parse(target, replaces);
        _context = new($"{Guid.NewGuid():N}", "s", settings, new(_ => DatabaseServer.Password), Log.Logger)
        {
            Connectors = BuiltInConnectors.All,
            FindCustom = null,
            RefusedFolder = folder["refused"],
            KeepsTrustedResults = () => keepsTrustedResults,
        };
        _source = new((after, last) => [.. _items[(int)after..(int)last].Take(MaxBatch)], _target, settings);
        _writer = OutputWriters.Open(_target, _context);
    }

    public MemoryLog Log { get; } = new();

    public int MaxBatch { get; set; } = int.MaxValue;

    public string Problem => _writer.Refused.Problem;

    public Item[] SetAside =>
        Directory.Exists(_context.RefusedFolder)
            ?
            [
                .. Directory
                    .GetFiles(_context.RefusedFolder)
                    .SelectMany(File.ReadLines)
                    .Select(line => (Item)Items.PlainJson.Parse(line)),
            ]
            : [];

    /// <summary>Offers a batch of JSON objects, one to a line, in which ' stands for ".</summary>
    public FedOutput Send(string lines)
    {
        foreach (var line in lines.Replace('\'', '"').Split('\n'))
            _items.Add(new(null, Encoding.UTF8.GetBytes(line)) { Id = _items.Count + 1 });
        return CatchUp();
    }

    /// <summary>Takes an item back, as a second reading of its page does.</summary>
    public FedOutput Remove(int id)
    {
        _items.Add(_items[id - 1] with { Id = _items.Count + 1, Removes = id });
        _items[id - 1] = _items[id - 1] with { IsRemoved = true };
        return CatchUp();
    }

    public FedOutput Complete()
    {
        _writer.Complete(_source, _items.Count, isTrusted: true);
        return this;
    }

    /// <summary>Opens the output anew for the same job.</summary>
    public FedOutput Resume()
    {
        _writer.Dispose();
        _writer = OutputWriters.Open(_target, _context);
        return this;
    }

    public void Dispose() => _writer.Dispose();

    private FedOutput CatchUp()
    {
        _writer.CatchUp(_source, _items.Count);
        return this;
    }
}
