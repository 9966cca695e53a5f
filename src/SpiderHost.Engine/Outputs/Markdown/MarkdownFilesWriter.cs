using SpiderHost.Engine.Connections;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Engine.Outputs.Markdown;

/// <summary>
/// Writes a Markdown file for each item when a run ends. It keeps no position: a file that has its item's content
/// already is left alone, so writing a job again changes nothing.
/// </summary>
internal sealed class MarkdownFilesWriter : ItemWriter
{
    /// <summary>Reaches the fields whose names have another meaning in an output's name, as in {item.name}.</summary>
    private const string FieldPrefix = "item.";
    private const int MaxFieldsNoted = 1000;

    private readonly OutputTarget _target;
    private readonly OutputContext _context;
    private readonly string _folder;
    private readonly string _template;
    private readonly string[] _bodyFields;
    private readonly HashSet<string> _fieldsSeen = [];
    private long _position;
    private bool _hasSeenBody;

    public MarkdownFilesWriter(OutputTarget target, OutputContext context)
    {
        (_target, _context) = (target, context);
        var start = target.Path.LastIndexOf(Path.DirectorySeparatorChar, target.Path.IndexOf('{')) + 1;
        (_folder, _template) = (target.Path[..start], target.Path[start..]);
        _bodyFields = target.Option("body") is [_, ..] chosen ? chosen : ItemDocument.BodyFields;

        // So that a folder which cannot be written is reported before the crawl.
        Directory.CreateDirectory(_folder);
        File.Create(TemporaryPath(_folder), 1, FileOptions.DeleteOnClose).Dispose();
    }

    public override long Position => _position;

    protected override bool TakesBatches => false;

    public override void Complete(ItemSource source, long lastId, bool isTrusted)
    {
        // Of the items that want one name, the same one gets it whatever order their pages finished in.
        var owners = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var file in source.Items(0, lastId).Select(FileOf))
        {
            if (!owners.TryGetValue(file.Path, out var owner) || string.CompareOrdinal(file.Key, owner) < 0)
                owners[file.Path] = file.Key;
        }

        if (owners.Count > 0)
            CheckFields();
        var mayReplace = isTrusted || !_context.KeepsTrustedResults();
        foreach (var removed in mayReplace ? source.Removals(0, lastId) : [])
            Delete(FileOf(removed.ToItem()));
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var file in source.Items(0, lastId).Select(FileOf))
            Place(file, file.Paths().Skip(owners[file.Path] == file.Key ? 0 : 1).Where(taken.Add), mayReplace);
        _position = lastId;
    }

    private static string TemporaryPath(string folder) => Path.Combine(folder, $".spiderhost-{Guid.NewGuid():N}.tmp");

    private static void Delete(ItemFile file)
    {
        foreach (var path in file.Paths().Take(2).Where(file.IsAt))
            File.Delete(path);
    }

    private static void Save(ItemFile file, string path)
    {
        var temporary = TemporaryPath(Directory.CreateDirectory(Path.GetDirectoryName(path)!).FullName);
        File.WriteAllText(temporary, file.Content);
        File.Move(temporary, path, overwrite: true);
    }

    private void Place(ItemFile file, IEnumerable<string> freePaths, bool mayReplace)
    {
        var path = freePaths.First(path => _target.Replaces || !File.Exists(path) || file.IsAt(path));
        if (file.IsAt(path))
            return;
        if (mayReplace || !File.Exists(path))
            Save(file, path);
        else
            IsWithheld = true;
    }

    private ItemFile FileOf(Item item)
    {
        var bodyField = ItemDocument.BodyFieldOf(item, _bodyFields);
        _hasSeenBody |= bodyField is not null;
        _fieldsSeen.UnionWith(_fieldsSeen.Count < MaxFieldsNoted ? item.Keys : []);
        var content = ItemDocument.Of(item, bodyField);
        var key = Hash.Key(item["url"] as string ?? content);
        string ValueOf(string name) =>
            name == "hash" ? key
            : PlainValue.ToText(item[FieldOf(name)]).Trim() is [_, ..] value ? value
            : "untitled";
        return new ItemFile(Path.Combine(_folder, FileNameTemplate.Fill(_template, ValueOf)), key, content);
    }

    private static string FieldOf(string placeholder) =>
        placeholder.StartsWith(FieldPrefix, StringComparison.Ordinal) ? placeholder[FieldPrefix.Length..] : placeholder;

    private void CheckFields()
    {
        var wanted = FileNameTemplate.NamesIn(_template).Where(name => name != "hash").Select(FieldOf);
        if (wanted.FirstOrDefault(name => !_fieldsSeen.Contains(name)) is { } unknown)
            throw new UsageException(
                $"The output '{_target}' uses {{{unknown}}}, which is not a field of any item."
                    + $"{Spelling.Suggest(unknown, _fieldsSeen)} "
                    + "'spiderhost export' writes the items under another name."
            );
        if (!_hasSeenBody)
            _context.Log.Warning(
                "The files of {Target} have no body, as no item has a text named {Names}. "
                    + "Add ?body=FIELD to choose one.",
                $"{_target}",
                string.Join(" or ", _bodyFields)
            );
    }
}
