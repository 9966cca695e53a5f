using Serilog;
using SpiderHost.Hosting;
using SpiderHost.Loading.Json;
using SpiderHost.Loading.Plugins;
using SpiderHost.Loading.ReadyMade;
using SpiderHost.Loading.Scripts;
using SpiderHost.Loading.Sources;
using SpiderHost.Loading.Xslt;
using SpiderHost.Text;

namespace SpiderHost.Loading;

/// <summary>
/// The spiders in a folder: files, named by their path less the extension, then those of plugins, then the ready-made
/// ones.
/// </summary>
internal sealed class SpiderFolder(string path, string cacheFolder, ILogger log)
{
    private readonly ScriptLoader _scripts = new(cacheFolder, log);

    public string Root { get; } = Path.GetFullPath(path);

    /// <summary>
    /// Every spider, and what is wrong with each plugin that cannot be loaded. A script wins a name over a plugin.
    /// </summary>
    public (List<SpiderFile> Spiders, List<string> Problems) List()
    {
        using var plugins = new PluginSet(Root, new SourceFiles());
        var fromPlugins = plugins.Spiders().Select(spider => new SpiderFile(spider.Name, spider.Plugin.Path));
        return (
            [
                .. Files()
                    .Concat(fromPlugins)
                    .Concat(ReadyMadeSpiders.All)
                    .DistinctBy(spider => spider.Name)
                    .OrderBy(spider => spider.Name, StringComparer.Ordinal),
            ],
            plugins.Problems
        );
    }

    /// <summary>
    /// Finds a spider by its name, or by its file as a shell completes it. No plugin is loaded to find a script.
    /// </summary>
    public SpiderFile Find(string name, IEnumerable<string>? otherNames = null)
    {
        if (!Directory.Exists(Root) && ReadyMadeSpiders.All.All(spider => spider.Name != name))
            throw new UsageException(
                $"There is no spiders folder at {Root}. "
                    + "Run 'spiderhost init' to make one, or name yours with --spiders DIR."
            );
        var files = Files();
        if (files.FindAll(file => file.Name == name) is [_, _, ..] same)
            throw new UsageException(
                $"{string.Join(" and ", same.Select(file => ShownPath.Of(file.Path)))} are both named '{name}'. "
                    + "Rename one."
            );
        if ((files.Find(file => file.Name == name) ?? files.Find(file => IsPathOf(file, name))) is { } script)
            return script;
        var (spiders, problems) = List();
        if (spiders.Find(spider => spider.Name == name) is { } found)
            return found;
        var suggestion = Spelling.Suggest(name, spiders.Select(spider => spider.Name).Concat(otherNames ?? []));
        var message =
            $"There is no spider '{name}' in {ShownPath.Of(Root)}.{suggestion} 'spiderhost list' shows them all.";
        throw new UsageException(string.Join('\n', problems.Prepend(message)));
    }

    /// <summary>Loads a spider, tracking each file that it needs, even if loading fails.</summary>
    public SpiderCode Load(SpiderFile spider, SourceFiles? sources = null)
    {
        sources ??= new SourceFiles();
        var plugins = new PluginSet(Root, sources);
        try
        {
            var code = Path.GetExtension(spider.Path).ToLowerInvariant() switch
            {
                ".csx" => _scripts.Load(spider, sources, plugins),
                ".dll" => plugins.Load(spider),
                ".json" => JsonSpider.Load(spider, sources),
                ".xsl" or ".xslt" => XsltSpider.Load(spider, sources),
                _ => ReadyMadeSpiders.Load(spider.Name),
            };
            return code with
            {
                Version = sources.Version,
                FindType = test => code.FindType(test) ?? plugins.FindType(test),
                Unload = code.Unload + plugins.Dispose + JsonTypeCache.Clear,
            };
        }
        catch (LoadException)
        {
            // A plugin that is added or fixed may be what the spider lacks.
            sources.Track(Root);
            plugins.Dispose();
            throw;
        }
    }

    private static bool IsSpider(string file) =>
        Path.GetFileName(file).ToLowerInvariant().Split('.') switch
        {
            [.., "schema" or "deps" or "runtimeconfig", "json"] or ["spiderhost" or "omnisharp" or "global", "json"] =>
                false,
            var parts => parts is [_, .., "csx" or "json" or "xsl" or "xslt"],
        };

    private bool IsPathOf(SpiderFile file, string text) =>
        text.Length > 0 && (file.Path == Path.GetFullPath(text) || file.Path == Path.GetFullPath(text, Root));

    /// <summary>The spiders that are files. Nothing is loaded for this.</summary>
    public List<SpiderFile> Files()
    {
        var files = FolderScan.Files(Root).ToList();
        var isPublished = FolderScan.InPublishedFolder(Root, files);
        return
        [
            .. files
                .Where(file => IsSpider(file) && !isPublished(file))
                .Select(file => new SpiderFile(
                    Path.ChangeExtension(Path.GetRelativePath(Root, file), null).Replace('\\', '/'),
                    file
                )),
        ];
    }
}
