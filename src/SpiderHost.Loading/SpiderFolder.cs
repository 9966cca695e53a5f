using Serilog;
using SpiderHost.Hosting;
using SpiderHost.Loading.Plugins;
using SpiderHost.Loading.Scripts;
using SpiderHost.Text;

namespace SpiderHost.Loading;

/// <summary>The spiders in a folder: scripts, named by their path less the extension, and those of plugins.</summary>
internal sealed class SpiderFolder(string path, string cacheFolder, ILogger log)
{
    private readonly ScriptLoader _scripts = new(cacheFolder, log);

    public string Root { get; } = Path.GetFullPath(path);

    /// <summary>Every spider, and what is wrong with each plugin that cannot be loaded. A script wins a name over a plugin.</summary>
    public (List<SpiderFile> Spiders, List<string> Problems) List()
    {
        using var plugins = new PluginSet(Root, new SourceFiles());
        var fromPlugins = plugins.Spiders().Select(spider => new SpiderFile(spider.Name, spider.Plugin.Path));
        return ([.. Files().Concat(fromPlugins).DistinctBy(spider => spider.Name).OrderBy(spider => spider.Name, StringComparer.Ordinal)], plugins.Problems);
    }

    /// <summary>Finds a spider by its name, or by its file as a shell completes it. No plugin is loaded to find a script.</summary>
    public SpiderFile Find(string name)
    {
        var files = Files();
        if ((files.Find(file => file.Name == name) ?? files.Find(file => IsPathOf(file, name))) is { } script)
            return script;
        var (spiders, problems) = List();
        return spiders.Find(spider => spider.Name == name) ?? throw new UsageException(string.Join('\n', problems.Prepend(
            $"There is no spider '{name}' in {ShownPath.Of(Root)}.{Spelling.Suggest(name, spiders.Select(spider => spider.Name))} "
            + "'spiderhost list' shows them all.")));
    }

    /// <summary>Loads a spider, noting each file that it needs, even if loading fails.</summary>
    public SpiderCode Load(SpiderFile spider, SourceFiles? sources = null)
    {
        sources ??= new SourceFiles();
        var plugins = new PluginSet(Root, sources);
        try
        {
            var code = FolderScan.HasExtension(spider.Path, ".dll") ? plugins.Load(spider) : _scripts.Load(spider, sources, plugins);
            return code with
            {
                Version = sources.Version,
                FindType = test => code.FindType(test) ?? plugins.FindType(test),
                Unload = code.Unload + plugins.Dispose + JsonTypeCache.Clear,
            };
        }
        catch (LoadException)
        {
            // A plugin that is added or mended may be what the spider lacks.
            sources.Note(Root);
            plugins.Dispose();
            throw;
        }
    }

    private bool IsPathOf(SpiderFile file, string text) =>
        text.Length > 0 && (file.Path == Path.GetFullPath(text) || file.Path == Path.GetFullPath(text, Root));

    private List<SpiderFile> Files()
    {
        if (!Directory.Exists(Root))
            throw new UsageException($"There is no spiders folder at {Root}. Run 'spiderhost init' to make one, or name yours with --spiders DIR.");
        var files = FolderScan.Files(Root).ToList();
        var published = files.Where(file => FolderScan.HasExtension(file, ".deps.json"))
            .Select(Path.GetDirectoryName).Where(folder => folder != Root).Select(folder => folder + Path.DirectorySeparatorChar).ToList();
        return [.. files
            .Where(file => FolderScan.HasExtension(file, ".csx") && !published.Exists(folder => file.StartsWith(folder, StringComparison.Ordinal)))
            .Select(file => new SpiderFile(Path.ChangeExtension(Path.GetRelativePath(Root, file), null).Replace('\\', '/'), file))];
    }
}

internal sealed record SpiderFile(string Name, string Path);
