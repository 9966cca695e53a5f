using System.Globalization;
using SpiderHost.Hosting;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Connections;

/// <summary>
/// Where items go, as given to -o or -O: a file, "-" for standard output, or a URL, then ":format" and "?options".
/// </summary>
/// <param name="Path">A full path, "-", or a URL without its password.</param>
/// <param name="Format">The format's usual extension, or the URL's scheme.</param>
/// <param name="Replaces">It was given with -O.</param>
internal sealed record OutputTarget(string Path, string Format, bool Replaces)
{
    public const string StandardOutput = "-";

    private static readonly string[] OptionNames =
    [
        "fields",
        "type",
        "table",
        "key",
        "children",
        "separator",
        "changes",
        "history",
        "body",
    ];

    private static readonly Dictionary<string, string> Aliases = new()
    {
        ["jl"] = "jsonl",
        ["jsonlines"] = "jsonl",
        ["ndjson"] = "jsonl",
        ["db"] = "sqlite",
        ["sqlite3"] = "sqlite",
        ["postgresql"] = "postgres",
        ["mariadb"] = "mysql",
    };

    public static OutputTarget Default { get; } = new(StandardOutput, "jsonl", Replaces: false);

    public static IReadOnlyList<string> FileFormats { get; } =
    ["jsonl", "json", "csv", "tsv", "xml", "xlsx", "parquet", "sqlite"];

    /// <summary>What follows the question mark, of the options that are SpiderHost's own.</summary>
    public string Options { get; init; } = "";

    public bool IsGzipped { get; init; }

    /// <summary>Kept apart from the URL, so that it is never shown or stored.</summary>
    public string? Password { get; init; }

    /// <summary>A script or plugin supplies this scheme, in place of the built-in one.</summary>
    public bool IsOverridden { get; init; }

    public bool IsStandardOutput => Path == StandardOutput;

    public bool IsUrl => Path.Contains("://");

    public bool IsQueue => QueueUrl.IsOne(Path);

    public bool IsInBucket => IsUrl && Format == ObjectUrl.Scheme;

    /// <summary>It gets the differences from the last trusted job, in place of the items.</summary>
    public bool TakesChanges => IsOn("changes");

    /// <summary>It is a table that tells when each record was first seen, last seen and removed.</summary>
    public bool KeepsHistory => IsOn("history");

    /// <summary>The delimiter of a CSV or TSV file.</summary>
    public char Separator => SeparatorIn(Options) ?? (Format == "tsv" ? '\t' : ',');

    /// <summary>
    /// A Markdown file for each item. With no field in its name, "md" is left to a script's own output.
    /// </summary>
    public bool IsFilePerItem =>
        Format is "md" or "markdown"
        && !IsUrl
        && !IsGzipped
        && FileNameTemplate.NamesIn(Path).Any(name => name is not ("name" or "time"));

    /// <summary>If not, a script or a plugin must supply the format.</summary>
    public bool IsBuiltIn =>
        IsUrl
            ? Format is "postgres" or "mysql" || IsQueue || (IsInBucket && !IsOverridden)
            : FileFormats.Contains(Format) || IsFilePerItem;

    public static OutputTarget Parse(string text, bool replaces, IReadOnlyDictionary<string, string>? arguments = null)
    {
        text = ScrapyFeedUri.Translate(text, arguments);

        if (text.IndexOf("://", StringComparison.Ordinal) is > 1 and var schemeEnd)
            return ParseUrl(text, Canonical(text[..schemeEnd]), replaces);

        var (name, options) = SplitOptions(text);
        var (path, named) = SplitFormat(name);
        var isGzipped = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        var format = Canonical(named ?? System.IO.Path.GetExtension(isGzipped ? path[..^3] : path).TrimStart('.'));
        var keys = options.Split('&').Select(option => option.Split('=')[0]);
        if (keys.FirstOrDefault(key => key.Length > 0 && !OptionNames.Contains(key)) is { } unknown)
            throw new UsageException(
                $"The output '{text}' has no option '{unknown}'. Its options are {string.Join(", ", OptionNames)}."
            );
        if (
            path.Length == 0
            || (isGzipped && format is "xlsx" or "parquet" or "sqlite")
            || (path == StandardOutput && format == "sqlite")
        )
            throw new UsageException(
                $"'{text}' cannot be an output. Give a file's name; only text formats can be gzipped."
            );

        if (SeparatorIn(options) is not null && format is not ("csv" or "tsv"))
            throw new UsageException($"'{text}' is not CSV, so it takes no separator.");
        if (path is StandardOutput or "/dev/stdout")
            return Default with { Format = format.Length == 0 ? "jsonl" : format, Options = options };
        return new(System.IO.Path.GetFullPath(path), format, replaces) { IsGzipped = isGzipped, Options = options };
    }

    /// <summary>A comma-separated option; empty if it is not given.</summary>
    public string[] Option(string name)
    {
        const StringSplitOptions Clean = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        var pairs = Options.Split('&').Select(option => option.Split('=', 2)).Where(pair => pair[0] == name);
        return [.. pairs.SelectMany(pair => pair[^1].Split(',', Clean)).Select(Uri.UnescapeDataString)];
    }

    /// <summary>The fields that the user chose for it, each as an <see cref="ExportField"/>'s text.</summary>
    public IReadOnlyList<string> FieldsOr(Settings settings) =>
        Option("fields") is [_, ..] chosen ? chosen : settings.FeedExportFields;

    /// <summary>The key option, by the names that its fields have before they are renamed.</summary>
    public IEnumerable<string> KeyInItems(Settings settings) =>
        Option("key")
            .Select(key =>
                FieldsOr(settings).Select(ExportField.Parse).FirstOrDefault(field => field.Title == key)?.Name ?? key
            );

    /// <summary>
    /// Fills in {name} and {time}. The time is the job's start, so that a resume goes on in the same file.
    /// </summary>
    public OutputTarget For(string spider, DateTimeOffset started) =>
        this with
        {
            Path = Fill(Path, spider, started),
            Options = Fill(Options, spider, started),
        };

    public static string Fill(string text, string spider, DateTimeOffset started) =>
        text.Replace("{name}", spider.Replace('/', '-'))
            .Replace("{time}", started.UtcDateTime.ToString("yyyy-MM-ddTHH-mm-ss", CultureInfo.InvariantCulture));

    /// <summary>Splits a key in a bucket into the object's own key and the file format that it asks for.</summary>
    public (string Key, OutputTarget Format) FileInBucket(string key)
    {
        var isNamed = key.Length > 0 && !key.EndsWith('/') && !key.Contains('?');
        var file = isNamed ? Parse(Options.Length == 0 ? key : $"{key}?{Options}", replaces: false) : null;
        return file is { IsStandardOutput: false } && FileFormats.Contains(file.Format)
            ? (SplitFormat(key).Path, file)
            : throw new UsageException(
                $"'{this}' must name one file in the bucket, as in s3://BUCKET/items.jsonl.gz. "
                    + $"End it with one of .{string.Join(" .", FileFormats)}."
            );
    }

    public UsageException UnknownFormat() =>
        new(
            this switch
            {
                { IsUrl: true } => $"The scheme of '{this}' is not known. "
                    + "Use postgres://, mysql://, redis://, kafka:// or s3://.",
                { Format: "md" or "markdown" } => $"'{this}' cannot be written: Markdown is a plain file for each "
                    + "item. Put a field in its name, as in -O 'notes/{title}.md'. A field called name is {item.name}.",
                _ => $"The format of '{this}' is not known. "
                    + $"End its name with one of .{string.Join(" .", FileFormats)}, "
                    + "or add the format, as in items.txt:csv.",
            }
        );

    /// <summary>The target as it could be given on the command line, without any password.</summary>
    public string AsGiven()
    {
        var name = IsUrl ? Path : ShownPath.Of(Path);
        if (!IsUrl && Parse(Path, Replaces).Format != Format)
            name += $":{Format}";
        return Options.Length == 0 ? name : $"{name}{(name.Contains('?') ? '&' : '?')}{Options}";
    }

    public override string ToString()
    {
        if (IsStandardOutput)
            return "standard output";
        return IsUrl ? Hosting.Secrets.WithoutUserInfo(Path) : ShownPath.Of(Path);
    }

    private bool IsOn(string option) =>
        Option(option) is [.., var value]
        && (
            bool.TryParse(value, out var isOn)
                ? isOn
                : throw new UsageException($"{option}={value} in '{this}' is not understood. Give true or false.")
        );

    private static char? SeparatorIn(string options)
    {
        if (QueryString.Get($"?{options}", "separator") is not { } given)
            return null;
        return Uri.UnescapeDataString(given) switch
        {
            "tab" or "\\t" => '\t',
            [not ('"' or '\r' or '\n') and var only] when char.IsAscii(only) && !char.IsLetterOrDigit(only) => only,
            _ => throw new UsageException(
                $"The separator '{given}' is not one punctuation character. Give one like ; or |, or tab, "
                    + "and put the output in quotes for the shell."
            ),
        };
    }

    private static (string Name, string Options) SplitOptions(string text)
    {
        var mark = text.LastIndexOf('?');
        return mark >= 0 && text[mark..].Contains('=') ? (text[..mark], text[(mark + 1)..]) : (text, "");
    }

    private static (string Path, string? Format) SplitFormat(string name)
    {
        var colon = name.LastIndexOf(':');
        var format = name[(colon + 1)..];
        return colon > 0 && format.Length > 0 && format.All(char.IsAsciiLetterOrDigit)
            ? (name[..colon], format)
            : (name, null);
    }

    private static string Canonical(string format) =>
        Aliases.GetValueOrDefault(format.ToLowerInvariant(), format.ToLowerInvariant());

    // Options that are not SpiderHost's stay in the URL, for its driver.
    private static OutputTarget ParseUrl(string text, string format, bool replaces)
    {
        var (url, password) = DatabaseUrl.SplitPassword(text);
        var parts = url.Split('?', 2);
        var options = (parts.ElementAtOrDefault(1) ?? "")
            .Split('&', StringSplitOptions.RemoveEmptyEntries)
            .ToLookup(option => OptionNames.Contains(option.Split('=')[0]));
        return new OutputTarget(
            options[false].Any() ? $"{parts[0]}?{string.Join('&', options[false])}" : parts[0],
            format,
            replaces
        )
        {
            Options = string.Join('&', options[true]),
            Password = password,
        };
    }
}
