using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Outputs;

/// <summary>
/// Feeds an <see cref="IOutput"/> of a script or plugin, and opens it anew when its code has been reloaded.
/// </summary>
internal sealed class CustomOutputWriter : StreamingWriter
{
    private readonly OutputTarget _target;
    private readonly OutputContext _context;
    private readonly OutputCheckpoint _checkpoint;
    private (IOutput Output, Action Release)? _open;

    public CustomOutputWriter(OutputTarget target, OutputContext context)
    {
        (_target, _context, _checkpoint) = (target, context, new OutputCheckpoint(context.Records, target.Path));
        WithUserErrors(() => Current());
    }

    public override long Position => _checkpoint.Position;

    public override void Write(IReadOnlyList<StoredItem> items, long lastId)
    {
        if (items.Count > 0)
            WithUserErrors(() => Current().Write([.. items.Select(item => item.ToItem())]).GetAwaiter().GetResult());
        _checkpoint.Position = lastId;
    }

    public override void Complete(ItemSource source, long lastId, bool isTrusted)
    {
        CatchUp(source, lastId);
        WithUserErrors(Close);
    }

    private IOutput Current()
    {
        var (type, release) = _context.FindCustom(_target);
        if (_open is { } open && open.Output.GetType() == type)
        {
            release();
            return open.Output;
        }
        Close();
        var options = new OutputOptions
        {
            Target = DatabaseUrl.WithPassword(_target.Path, _target.Password),
            Replace = _target.Replaces && Position == 0,
        };
        _open = ((IOutput)ExtensionSet.Create(type, options), release);
        return _open.Value.Output;
    }

    private void Close()
    {
        if (_open is not var (output, release))
            return;
        _open = null;
        ExtensionSet.Dispose(output);
        release();
    }

    private void WithUserErrors(Action work)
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
