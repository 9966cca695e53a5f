using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Engine.Outputs;

/// <summary>A job's log of items as one output wants them: of its type, and with its fields.</summary>
internal sealed class ItemSource(Func<long, long, List<StoredItem>> read, OutputTarget target, Settings settings)
{
    /// <summary>What stands in the type option for an item whose type has no name.</summary>
    private const string Unnamed = "item";
    private const int MaxFieldsNoted = 1000;

    private readonly string[] _types = target.Option("type");
    private readonly List<ExportField> _fields = ChosenFields(target, settings);
    private readonly HashSet<string> _typesSeen = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _fieldsSeen = [];
    private long _start;
    private bool _isCurrentOnly;

    private IEnumerable<string> FieldNames => _fields.Select(chosen => chosen.Name);

    /// <summary>
    /// The items after one id and up to another, in batches of limited size. Each batch names the last id that it
    /// covers.
    /// </summary>
    public IEnumerable<(List<StoredItem> Items, long LastId)> Batches(long afterId, long lastId)
    {
        while (afterId < lastId && read(Math.Max(afterId, _start), lastId) is [.., var last] batch)
            yield return (
                [
                    .. batch
                        .Where(item => (item.IsCurrent || !_isCurrentOnly) && IsWanted(item))
                        .Select(WithChosenFields),
                ],
                afterId = last.Id
            );
    }

    /// <summary>The same source, as if the job began after an id.</summary>
    public ItemSource From(long afterId)
    {
        var later = (ItemSource)MemberwiseClone();
        later._start = afterId;
        return later;
    }

    /// <summary>The same source without removals, and without the items that they remove.</summary>
    public ItemSource CurrentOnly()
    {
        var current = (ItemSource)MemberwiseClone();
        current._isCurrentOnly = true;
        return current;
    }

    /// <summary>The fields that the output is to have, if the user chose them, and else the spider's.</summary>
    public IReadOnlyList<string> FieldsOr(IReadOnlyList<string> ofSpider) =>
        _fields.Count > 0 || _types.Length > 0 ? _fields.ConvertAll(field => field.Title) : ofSpider;

    /// <summary>The entries in a range that remove an item.</summary>
    public IEnumerable<StoredItem> Removals(long afterId, long lastId) =>
        Batches(afterId, lastId).SelectMany(batch => batch.Items).Where(entry => entry.Removes is not null);

    /// <summary>A mistyped type or field would otherwise give an empty file or column with no word of why.</summary>
    public void WarnOfUnmatchedNames(ILogger log)
    {
        void Warn(string kind, IEnumerable<string> wanted, HashSet<string> seen)
        {
            foreach (var name in wanted.Where(name => seen.Count > 0 && !seen.Contains(name)))
                log.Warning(
                    "No item for {Target} had the {Kind} '{Name}'.{Advice}",
                    $"{target}",
                    kind,
                    name,
                    Spelling.Suggest(name, seen)
                );
        }

        Warn("type", _types, _typesSeen);
        Warn("field", FieldNames.Where(name => name != RecordComparer.BeforeField), _fieldsSeen);
    }

    public IEnumerable<Item> Items(long afterId, long lastId) =>
        CurrentOnly().Batches(afterId, lastId).SelectMany(batch => batch.Items).Select(item => item.ToItem());

    public static IReadOnlyList<string> AsChanges(IReadOnlyList<string> fields) =>
        [.. fields.Prepend(RecordComparer.ChangeField).Append(RecordComparer.BeforeField).Distinct()];

    private static List<ExportField> ChosenFields(OutputTarget target, Settings settings)
    {
        var entries = target.FieldsOr(settings);
        if (target.TakesChanges && entries.Count > 0 && !entries.Contains(RecordComparer.ChangeField))
            entries = AsChanges(entries);
        var fields = entries.Select(ExportField.Parse).Distinct().ToList();
        return fields.GroupBy(field => field.Title).FirstOrDefault(same => same.Count() > 1) is { } twice
            ? throw new UsageException($"Two fields of {target} would both be named '{twice.Key}'. Rename one.")
            : fields;
    }

    private bool IsWanted(StoredItem item)
    {
        if (_types.Length == 0)
            return true;
        _typesSeen.Add(item.Type ?? Unnamed);
        return _types.Contains(item.Type ?? Unnamed, StringComparer.OrdinalIgnoreCase);
    }

    private StoredItem WithChosenFields(StoredItem stored)
    {
        if (_fields.Count == 0)
            return stored;
        var item = stored.ToItem();
        _fieldsSeen.UnionWith(_fieldsSeen.Count < MaxFieldsNoted ? item.Keys : FieldNames.Where(item.ContainsKey));
        return stored with
        {
            AbsentFields = [.. _fields.Where(field => !item.ContainsKey(field.Name)).Select(field => field.Title)],
            Json = PlainJson.ToBytes(
                new Item(_fields.Select(field => KeyValuePair.Create(field.Title, item[field.Name])))
            ),
        };
    }
}
