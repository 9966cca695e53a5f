using Serilog;
using SpiderHost.Hosting;
using SpiderHost.Loading.Scripts;
using SpiderHost.Text;

namespace SpiderHost.Loading;

/// <summary>The spiders in a folder, each named by its path less the extension. Only the one asked for is compiled.</summary>
internal sealed class SpiderFolder(string path, string cacheFolder, ILogger log)
{
    private const int MaxDepth = 16;

    private readonly string _root = Path.GetFullPath(path);
    private readonly ScriptLoader _scripts = new(new ScriptCache(Path.Combine(cacheFolder, "scripts")), log);

    public IReadOnlyList<SpiderFile> List()
    {
        if (!Directory.Exists(_root))
        {
            throw new UsageException(
                $"There is no spiders folder at {_root}. Run 'spiderhost init' to make one, or name yours with --spiders DIR.");
        }
        return [.. FilesUnder(_root, 0)
            .Where(file => Path.GetExtension(file).Equals(".csx", StringComparison.OrdinalIgnoreCase))
            .Select(file => new SpiderFile(Path.ChangeExtension(Path.GetRelativePath(_root, file), null).Replace('\\', '/'), file))
            .OrderBy(spider => spider.Name, StringComparer.Ordinal)];
    }

    /// <summary>Finds a spider by its name, or by its file as a shell completes it.</summary>
    public SpiderFile Find(string name)
    {
        var spiders = List();
        return spiders.FirstOrDefault(spider => spider.Name == name)
            ?? spiders.FirstOrDefault(spider => name.Length > 0 && (spider.Path == Path.GetFullPath(name) || spider.Path == Path.GetFullPath(name, _root)))
            ?? throw new UsageException(
                $"There is no spider '{name}' in {_root}.{Spelling.Suggest(name, spiders.Select(spider => spider.Name))} "
                + "'spiderhost list' shows them all.");
    }

    public SpiderCode Load(SpiderFile spider) => _scripts.Load(spider);

    // Editors' lock and backup files start with a point or a hash, and shared code with an underscore.
    private static IEnumerable<string> FilesUnder(string folder, int depth) =>
        Directory.EnumerateFileSystemEntries(folder, "*", new EnumerationOptions { IgnoreInaccessible = true })
            .Where(entry => Path.GetFileName(entry)[0] is not ('_' or '.' or '#'))
            .SelectMany(entry => !Directory.Exists(entry) ? [entry] : depth < MaxDepth ? FilesUnder(entry, depth + 1) : []);
}

internal sealed record SpiderFile(string Name, string Path);
