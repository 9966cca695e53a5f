using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Jobs;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.Outputs;

/// <summary>Feeds an <see cref="IOutput"/> of a script or plugin, and opens it anew when its code has been reloaded.</summary>
internal sealed class CustomOutputWriter : IItemWriter
{
    private readonly OutputTarget _target;
    private readonly CrawlServices _crawl;
    private readonly string _key;
    private (IOutput Output, Generation Code)? _open;

    public CustomOutputWriter(OutputTarget target, CrawlServices crawl)
    {
        _target = target;
        _crawl = crawl;
        _key = $"output {Secrets.WithoutUserInfo(target.Path)}";
        Position = crawl.Store.Read(_key)?.Get<long>("item") ?? 0;
        Reporting(() => Current());
    }

    public long Position { get; private set; }

    public void Write(IReadOnlyList<StoredItem> items)
    {
        Reporting(() => Current().Write([.. items.Select(item => (Item)PlainJson.Parse(item.Json)!)]).GetAwaiter().GetResult());
        _crawl.Store.Write(_key, new Item { ["item"] = Position = items[^1].Id });
    }

    public void Complete(bool isSound) => Reporting(Close);

    private IOutput Current()
    {
        if (_open is { } open && open.Code == _crawl.Code.Current)
            return open.Output;
        Close();
        var code = _crawl.Code.Hold();
        var options = new OutputOptions { Target = _target.Path, Replace = _target.Replaces && Position == 0 };
        _open = ((IOutput)ExtensionSet.Create(code.Extensions.Outputs[_target.Format], options), code);
        return _open.Value.Output;
    }

    private void Close()
    {
        if (_open is not var (output, code))
            return;
        _open = null;
        ExtensionSet.Dispose(output);
        code.Release();
    }

    private void Reporting(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            throw new UsageException($"Cannot write to {_target}: {ScriptError.Describe(error)}");
        }
    }
}
