using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Engine.Outputs;

/// <summary>An item that an output would not take, and why.</summary>
internal sealed record Refusal(StoredItem Item, string Reason)
{
    private const int MaxShownLength = 200;

    public override string ToString() =>
        $"item {Item.Id}, {Spelling.Shorten(Item.ToItem().ToString(), MaxShownLength)}: {Reason}";
}

/// <summary>
/// The items that one output refused, set aside in a file of JSON Lines. The job's records hold the file's name and
/// count, so that a later run or another worker reports them too.
/// </summary>
internal sealed class RefusedItems
{
    private const int MaxLogged = 10;

    private readonly OutputTarget _target;
    private readonly OutputContext _context;
    private readonly string _recordKey;
    private readonly string _path;
    private readonly HashSet<long> _ids;

    public RefusedItems(OutputTarget target, OutputContext context)
    {
        (_target, _context) = (target, context);
        _recordKey = $"refused by {target.Path} {target.Options}";
        _path = Path.GetFullPath($"{context.RefusedFolder}/{Hash.Key($"{context.JobId} {_recordKey}")}.jsonl");
        _ids = [.. ReadLines().Select(line => line.Id)];
        if (File.Exists(_path))
            Rewrite();
    }

    /// <summary>How many this machine has set aside.</summary>
    public int Count => _ids.Count;

    /// <summary>What to tell the user when the run ends; null if no item is set aside.</summary>
    public string? Problem
    {
        get
        {
            var files = (_context.Records.Read(_recordKey) ?? []).Where(file => file.Value is decimal and > 0).ToList();
            var count = files.Sum(file => (decimal)file.Value!);
            return count == 0
                ? null
                : $"{_target} refused {count} {(count == 1 ? "item, which is" : "items, which are")} set aside with "
                    + $"the reason in {string.Join(" and ", files.Select(file => Shown(file.Key)))}";
        }
    }

    public bool Contains(long id) => _ids.Contains(id);

    /// <summary>Call before the output's position moves past the items, so that a kill loses none.</summary>
    public void SetAside(IReadOnlyList<Refusal> refusals)
    {
        if (refusals.Count == 0)
            return;

        PrivateFolder.Create(_context.RefusedFolder);
        using (var file = new FileStream(_path, FileMode.Append))
        {
            foreach (var refusal in refusals.Where(refusal => _ids.Add(refusal.Item.Id)))
            {
                var line = new Item
                {
                    ["id"] = refusal.Item.Id,
                    ["reason"] = _context.Secrets.Hide(refusal.Reason),
                    ["item"] = refusal.Item.ToItem(),
                };
                file.Write([.. PlainJson.ToBytes(line), (byte)'\n']);
                if (Count <= MaxLogged)
                    _context.Log.Error("{Target} refused {Refusal}", $"{_target}", $"{refusal}");
            }

            file.Flush(flushToDisk: true);
        }

        RecordCount();
    }

    /// <summary>For items that are about to be offered again, or that a later reading has replaced.</summary>
    public void Forget(Predicate<long> hasId)
    {
        if (_ids.RemoveWhere(hasId) > 0)
            Rewrite();
    }

    private string FileKey => $"{Environment.MachineName}:{_path}";

    private string Shown(string fileKey) => fileKey == FileKey ? ShownPath.Of(_path) : fileKey;

    // A kill may have cut the last line short. Its item is offered again.
    private IEnumerable<(long Id, string Text)> ReadLines()
    {
        foreach (var text in File.Exists(_path) ? File.ReadLines(_path) : [])
        {
            if (IdIn(text) is { } id)
                yield return (id, text);
        }
    }

    private static long? IdIn(string line)
    {
        try
        {
            return (long?)((PlainJson.Parse(line) as Item)?["id"] as decimal?);
        }
        catch (System.Text.Json.JsonException)
        {
            return null;
        }
    }

    private void Rewrite()
    {
        if (Count == 0)
        {
            File.Delete(_path);
        }
        else
        {
            File.WriteAllLines($"{_path}.new", ReadLines().Where(line => Contains(line.Id)).Select(line => line.Text));
            File.Move($"{_path}.new", _path, overwrite: true);
        }

        RecordCount();
    }

    private void RecordCount() =>
        _context.Records.Write(
            _recordKey,
            new Item(_context.Records.Read(_recordKey) ?? []) { [FileKey] = (decimal)Count }
        );
}
