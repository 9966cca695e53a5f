using SpiderHost.Hosting;

namespace SpiderHost.Engine.Outputs;

/// <summary>Where items go, as given to -o or -O: a URL, a file, or "-" for standard output, with an optional ":format" after it.</summary>
internal sealed record OutputTarget(string Path, string Format, bool Replaces)
{
    public const string StandardOutput = "-";

    private static readonly Dictionary<string, string> Formats = new(StringComparer.OrdinalIgnoreCase)
    {
        ["jsonl"] = "jsonl",
        ["jl"] = "jsonl",
        ["jsonlines"] = "jsonl",
        ["ndjson"] = "jsonl",
        ["csv"] = "csv",
    };

    public static OutputTarget Default { get; } = new(StandardOutput, "jsonl", Replaces: false);

    public bool IsStandardOutput => Path == StandardOutput;

    public bool IsUrl => Path.Contains("://");

    /// <summary>If not, a script or a plugin must supply the format.</summary>
    public bool IsBuiltIn => !IsUrl && Formats.ContainsKey(Format);

    public static OutputTarget Parse(string text, bool replaces)
    {
        if (text.IndexOf("://", StringComparison.Ordinal) is > 1 and var schemeEnd)
            return new OutputTarget(text, text[..schemeEnd].ToLowerInvariant(), replaces);

        var colon = text.LastIndexOf(':');
        var (path, format) = colon > 0 && text[(colon + 1)..] is { Length: > 0 } given && given.All(char.IsAsciiLetterOrDigit)
            ? (text[..colon], given)
            : (text, System.IO.Path.GetExtension(text).TrimStart('.'));
        format = Formats.GetValueOrDefault(format, format.ToLowerInvariant());
        if (path is StandardOutput or "/dev/stdout")
            return format is "" or "jsonl" ? Default : throw new UsageException("Standard output takes JSON Lines only. Write other formats to a file.");
        return path.Length > 0 ? new OutputTarget(System.IO.Path.GetFullPath(path), format, replaces) : throw new UsageException("An output's name is empty.");
    }

    public UsageException UnknownFormat() => new(
        $"The format of '{this}' is not known. End its name with .jsonl or .csv, or add the format, as in items.txt:csv.");

    public override string ToString() => IsStandardOutput ? "standard output" : IsUrl ? Secrets.WithoutUserInfo(Path) : Text.ShownPath.Of(Path);
}
