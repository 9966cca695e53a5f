using System.Text;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.History;

/// <summary>
/// What a spider knows of earlier jobs. Its Memory is a part of the job's State, so it commits with the pages.
/// </summary>
internal sealed class JobMemory
{
    private const string Prefix = "\u0001memory ";

    private readonly JobStore _store;
    private readonly Secrets _secrets;
    private readonly DateTimeOffset? _lastGoodRun;

    public JobMemory(JobStore store, DateTimeOffset? lastGoodRun, Secrets secrets)
    {
        (_store, _lastGoodRun, _secrets) = (store, lastGoodRun, secrets);
        Values = store.State.Part(Prefix, NoteUse);
    }

    public SpiderState Values { get; }

    public DateTimeOffset? ReadLastGoodRun()
    {
        NoteUse();
        return _lastGoodRun;
    }

    public void Load(string? stored)
    {
        if (
            stored is null
            || PlainJson.Parse(_secrets.Unseal(Encoding.UTF8.GetBytes(stored))) is not Item { Count: > 0 } values
        )
            return;

        foreach (var (key, value) in values)
            Values.Set(key, value);

        _store.Commit([]);
    }

    public string Save()
    {
        var values = _store
            .State.Keys(Prefix)
            .Select(key => KeyValuePair.Create(key[Prefix.Length..], _store.State[key]));
        return Encoding.UTF8.GetString(_secrets.Seal(PlainJson.ToBytes(new Item(values))));
    }

    private void NoteUse()
    {
        if (_lastGoodRun is not null)
            _store.Stats.Max(StatKeys.Incremental, 1);
    }
}
