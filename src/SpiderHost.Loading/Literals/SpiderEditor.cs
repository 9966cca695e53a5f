using System.Text;
using SpiderHost.Inference.Writing;
using SpiderHost.Loading.Sources;
using SpiderHost.Sites;
using SpiderHost.Text;

namespace SpiderHost.Loading.Literals;

/// <summary>Changes the queries in a spider's file, and leaves every other byte of it as it was.</summary>
internal sealed class SpiderEditor
{
    private readonly string _path;
    private readonly byte[] _original = [];
    private readonly Encoding _encoding = Encoding.UTF8;
    private readonly string _text = "";
    private readonly List<QueryLiteral> _literals = [];
    private readonly Dictionary<QueryLiteral, string> _edits = [];
    private readonly string? _refusal;

    public SpiderEditor(SpiderFile spider)
    {
        _path = spider.Path;
        var extension = Path.GetExtension(_path).ToLowerInvariant();
        if (extension is not (".csx" or ".json"))
        {
            _refusal = extension == ".dll" ? "the spider is in a plugin" : "the spider is not a .csx or .json file";
            return;
        }
        (_original, _encoding) = (File.ReadAllBytes(_path), TextFile.EncodingOfFile(_path));
        _text = _encoding.GetString(_original);
        if (!_encoding.GetBytes(_text).AsSpan().SequenceEqual(_original))
            _refusal = "the file's encoding is mixed, and saving it would change other text";
        _literals = extension == ".csx" ? ScriptLiterals.In(_text) : JsonLiterals.In(_text);
    }

    /// <summary>Notes a change for <see cref="Save"/>. Null if it can be made, and otherwise why not.</summary>
    public string? Replace(SpiderQuery query, QuerySource proposal)
    {
        if (_refusal is not null)
            return _refusal;
        if (query.Path.Count == 0)
            return "the query is in a callback's code";
        if (proposal.Kind != query.Source.Kind)
            return $"a query must take the place of the {query.Source.Kind.ToString().ToLowerInvariant()}";
        var here = _literals
            .Where(literal => literal.IsAtEndOf(query.Path) && query.Source.Texts.Contains(literal.Value))
            .ToList();
        var literals = here.FindAll(literal => literal.Path.Count == here.Max(other => other.Path.Count));
        if (
            !literals.Select(literal => literal.Value).SequenceEqual(query.Source.Texts)
            || literals.Exists(_edits.ContainsKey)
        )
            return "the query is computed, shared or written in another file";
        foreach (var (literal, text) in literals.Zip(proposal.Texts).Where(edit => edit.First.Value != edit.Second))
            _edits[literal] = text;
        return null;
    }

    /// <summary>
    /// Writes the changes, and gives the path of a copy of the old file. No earlier copy is replaced.
    /// </summary>
    public string Save()
    {
        if (!File.ReadAllBytes(_path).AsSpan().SequenceEqual(_original))
            throw new UsageException(
                $"{ShownPath.Of(_path)} was saved by another program meanwhile, so nothing is changed. "
                    + "Run the command again."
            );
        var text = new StringBuilder(_text);
        foreach (var (literal, value) in _edits.OrderByDescending(edit => edit.Key.Start))
            text.Remove(literal.Start, literal.Length).Insert(literal.Start, LiteralOf(value));
        // Opened first, so that a file which may not be written leaves no copy behind.
        File.Open(_path, FileMode.Open, FileAccess.ReadWrite).Dispose();
        var copy = Enumerable
            .Range(1, int.MaxValue)
            .Select(number => $"{_path}.{(number == 1 ? "" : $"{number}.")}bak")
            .First(name => !Path.Exists(name));
        File.Copy(_path, copy);
        File.WriteAllBytes(_path, _encoding.GetBytes(text.ToString()));
        return copy;
    }

    public void Undo(string copy)
    {
        File.WriteAllBytes(_path, _original);
        File.Delete(copy);
    }

    private string LiteralOf(string value) =>
        string.Concat(
            SafeText
                .Literal(value)
                .Select(character =>
                    char.IsAscii(character) || !_encoding.IsSingleByte ? $"{character}" : $"\\u{(int)character:x4}"
                )
        );
}
