using SpiderHost.Engine.Jobs;
using SpiderHost.Items;

namespace SpiderHost.Engine.Outputs;

/// <summary>A job's items as one output wants them: of its type, and with its fields.</summary>
internal sealed class ItemSource(Func<long, long, List<StoredItem>> read, OutputTarget target, Settings settings)
{
    /// <summary>What stands in the type option for an item whose type has no name.</summary>
    private const string Unnamed = "item";

    private readonly string[] _types = target.Option("type");
    private readonly IReadOnlyList<string> _fields = target.Option("fields") is [_, ..] chosen
        ? chosen
        : settings.FeedExportFields;

    /// <summary>
    /// The items after one id and up to another, in batches of modest size. Each batch names the last id that it covers.
    /// </summary>
    public IEnumerable<(List<StoredItem> Items, long LastId)> Batches(long afterId, long lastId)
    {
        while (afterId < lastId && read(afterId, lastId) is [.., var last] batch)
            yield return ([.. batch.Where(IsWanted).Select(WithChosenFields)], afterId = last.Id);
    }

    /// <summary>The same source, as if the job began after an id.</summary>
    public ItemSource From(long afterId) => new((after, last) => read(Math.Max(after, afterId), last), target, settings);

    public IEnumerable<Item> Items(long afterId, long lastId) =>
        Batches(afterId, lastId).SelectMany(batch => batch.Items).Select(item => item.ToItem());

    private bool IsWanted(StoredItem item) =>
        _types.Length == 0 || _types.Contains(item.Type ?? Unnamed, StringComparer.OrdinalIgnoreCase);

    private StoredItem WithChosenFields(StoredItem stored)
    {
        if (_fields.Count == 0)
            return stored;
        var item = stored.ToItem();
        return stored with
        {
            Json = PlainJson.ToBytes(new Item(_fields.Distinct().Select(name => KeyValuePair.Create(name, item[name])))),
        };
    }
}
