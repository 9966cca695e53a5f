using System.Text;
using System.Text.Json;
using SpiderHost.Items;
using SpiderHost.Loading.Sources;
using SpiderHost.Text;

namespace SpiderHost.Loading.Json;

/// <summary>
/// A value in a JSON file that people write, which knows its file and line so that a mistake can point there.
/// </summary>
internal sealed record JsonSource(string File, int Line, object? Content)
{
    private const string IncludeKey = "$include";

    private static readonly JsonReaderOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    public OrderedDictionary<string, JsonSource> Members =>
        Content as OrderedDictionary<string, JsonSource> ?? throw Error("this must be an object, in { }.");

    public bool IsObject => Content is OrderedDictionary<string, JsonSource>;

    /// <summary>A list's entries, or a lone value as a list of one.</summary>
    public List<JsonSource> Entries => Content as List<JsonSource> ?? [this];

    public string Text => Content as string ?? throw Error("this must be text, in quotes.");

    public bool Boolean => Content as bool? ?? throw Error("this must be true or false.");

    public int Integer =>
        Content is decimal number && decimal.IsInteger(number) && Math.Abs(number) <= int.MaxValue
            ? (int)number
            : throw Error("this must be a whole number.");

    /// <summary>A member by its key, whatever its case and underscores. Null counts as absent.</summary>
    public JsonSource? this[string key] =>
        Members
            .FirstOrDefault(member =>
                Spelling.Fold(member.Key) == Spelling.Fold(key) && member.Value.Content is not null
            )
            .Value;

    /// <summary>Reads a file, with the files that it includes.</summary>
    public static JsonSource Read(string path, SourceFiles sources) => Read(path, sources, []);

    public static JsonSource Parse(string text, string name) =>
        Parse(text, name, included => throw included.Error("only a file can include another."));

    public LoadException Error(string problem) => new($"{File}, line {Line}: {problem}");

    /// <summary>Returns this object, or throws if it has an unknown key, suggesting the nearest known one.</summary>
    public JsonSource WithKeys(IReadOnlyCollection<string> known)
    {
        foreach (var (key, value) in Members)
        {
            if (key == "$schema" || known.Any(name => Spelling.Fold(name) == Spelling.Fold(key)))
                continue;
            var advice = Spelling.Suggest(key, known);
            if (advice.Length == 0)
                advice = $" The keys are {string.Join(", ", known)}.";
            throw value.Error($"there is no key '{key}' here.{advice}");
        }
        return this;
    }

    /// <summary>The value as an item holds one, with each text passed through a function.</summary>
    public object? ToPlain(Func<string, string> fill) =>
        Content switch
        {
            string text => fill(text),
            List<JsonSource> list => list.ConvertAll(entry => entry.ToPlain(fill)),
            OrderedDictionary<string, JsonSource> members => new Item(
                members.Select(member => KeyValuePair.Create(member.Key, member.Value.ToPlain(fill)))
            ),
            var other => other,
        };

    /// <summary>
    /// Runs a function that builds something from this value, and adds the value's file and line to its error.
    /// </summary>
    public T WithLocation<T>(Func<T> make)
    {
        try
        {
            return make();
        }
        catch (Exception error)
            when (error is QueryException or (UsageException and not (LoadException or MissingArgumentException)))
        {
            throw Error(error.Message);
        }
    }

    private static JsonSource Read(string path, SourceFiles sources, List<string> including)
    {
        return Parse(sources.ReadText(path), ShownPath.Of(path), named =>
        {
            var other = Path.GetFullPath(named.Text.Replace('\\', '/'), Path.GetDirectoryName(path)!);
            List<string> chain = [.. including, path];
            if (chain.Contains(other))
            {
                var cycle = string.Join(" -> ", chain.Append(other).Select(Path.GetFileName));
                throw named.Error($"these files include each other in a cycle: {cycle}.");
            }
            if (sources.Read(other) is null)
                throw named.Error($"{ShownPath.Of(other)} cannot be read. Check that it exists.");
            return Read(other, sources, chain);
        });
    }

    private static JsonSource Parse(string text, string name, Func<JsonSource, JsonSource> include)
    {
        var bytes = Encoding.UTF8.GetBytes(text.TrimEnd('\x1a', '\0').Replace("\r\n", "\n").Replace('\r', '\n'));
        var reader = new Utf8JsonReader(bytes, Lenient);
        try
        {
            reader.Read();
            var root = ReadValue(ref reader, bytes, name, include);
            reader.Read();
            return root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new LoadException(
                $"{name}, line {((error as JsonException)?.LineNumber ?? 0) + 1}: this is not valid JSON. "
                    + $"{error.Message.Split(" LineNumber:")[0]}"
            );
        }
    }

    private static JsonSource ReadValue(
        ref Utf8JsonReader reader,
        byte[] bytes,
        string name,
        Func<JsonSource, JsonSource> include
    )
    {
        var here = new JsonSource(name, bytes.AsSpan(0, (int)reader.TokenStartIndex).Count((byte)'\n') + 1, null);
        if (reader.TokenType == JsonTokenType.StartArray)
        {
            var entries = new List<JsonSource>();
            while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                entries.Add(ReadValue(ref reader, bytes, name, include));
            return here with { Content = entries };
        }
        if (reader.TokenType != JsonTokenType.StartObject)
            return here with { Content = PlainJson.Read(ref reader) };

        var (members, own) = (new OrderedDictionary<string, JsonSource>(), new HashSet<string>());
        JsonSource? whole = null;
        while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
        {
            var key = reader.GetString()!;
            reader.Read();
            var value = ReadValue(ref reader, bytes, name, include);
            if (!own.Add(key))
                throw value.Error($"the key '{key}' is given twice. Keep one.");
            if (key != IncludeKey)
                members[key] = value;

            // An included object is merged into this one, whose own members win. Any other included value replaces this
            // object.
            foreach (var part in key == IncludeKey ? value.Entries.Select(include) : [])
            {
                whole = part.IsObject ? null : part;
                foreach (var member in part.IsObject ? part.Members.Where(member => !own.Contains(member.Key)) : [])
                    members[member.Key] = member.Value;
            }
        }
        return whole ?? here with { Content = members };
    }
}
