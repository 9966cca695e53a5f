using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace SpiderHost.Cli.Reporting;

/// <summary>The file behind --stats.</summary>
internal sealed class StatsFile(string path)
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>A path that cannot be written is found before the crawl, not after it.</summary>
    public static StatsFile? Prepare(string? path)
    {
        if (path is null)
            return null;
        if (path.Length == 0 || Directory.Exists(path))
            throw new UsageException($"--stats needs a file's name, and '{path}' is not one.");
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.OpenHandle(
                path,
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.ReadWrite,
                File.Exists(path) ? FileOptions.None : FileOptions.DeleteOnClose
            )
            .Dispose();
        return new StatsFile(path);
    }

    public void Write(string json) => File.WriteAllText(path, JsonNode.Parse(json)!.ToJsonString(Readable) + "\n");
}
