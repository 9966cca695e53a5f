namespace SpiderHost.Engine.Outputs;

/// <summary>Where items go, as given to -o or -O: a file, or "-" for standard output, with an optional ":format" after it.</summary>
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

    public static OutputTarget Parse(string text, bool replaces)
    {
        var colon = text.LastIndexOf(':');
        var (path, format) = colon > 0 && Formats.ContainsKey(text[(colon + 1)..])
            ? (text[..colon], text[(colon + 1)..])
            : (text, System.IO.Path.GetExtension(text).TrimStart('.'));
        if (path is StandardOutput or "/dev/stdout")
        {
            return Formats.GetValueOrDefault(format, "jsonl") == "jsonl"
                ? Default
                : throw new UsageException("Standard output takes JSON Lines only. Write CSV to a file.");
        }
        return Formats.TryGetValue(format, out var known)
            ? new OutputTarget(System.IO.Path.GetFullPath(path), known, replaces)
            : throw new UsageException($"The format of '{text}' is not known. End its name with .jsonl or .csv, or add the format, as in {text}:csv.");
    }

    public override string ToString() => IsStandardOutput ? "standard output" : Path;
}
