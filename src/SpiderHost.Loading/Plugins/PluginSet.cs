using SpiderHost.Hosting;
using SpiderHost.Loading.Sources;
using SpiderHost.Text;

namespace SpiderHost.Loading.Plugins;

/// <summary>
/// The plugins as one version of a spider sees them. Each is loaded when first needed, and watched once it is used.
/// </summary>
internal sealed class PluginSet(string root, SourceFiles sources) : IDisposable
{
    private readonly Dictionary<string, (Plugin Plugin, SourceFiles Files)> _loaded = [];

    public List<PluginFile> Files => field ??= PluginFile.FindUnder(root);

    public List<string> Problems { get; } = [];

    public IEnumerable<(string Name, PluginFile Plugin)> Spiders() =>
        Loadable()
            .SelectMany(plugin => SpidersOf(plugin).Select(type => (SpiderNameAttribute.NameOf(type), plugin.File)));

    public SpiderCode Load(SpiderFile spider)
    {
        var plugin = Use(spider.Path);
        var type = SpidersOf(plugin).FirstOrDefault(each => SpiderNameAttribute.NameOf(each) == spider.Name)
            ?? throw new LoadException(
                $"The plugin {ShownPath.Of(spider.Path)} no longer has a spider '{spider.Name}'."
            );
        return new SpiderCode(spider.Name, crawl => Spider.Create(type, crawl))
        {
            Arguments = CompiledArguments.Of(type),
            FindType = plugin.Types.FirstOrDefault,
        };
    }

    public Plugin Use(string path)
    {
        var file = Files.Find(each => each.Path == path)
            ?? throw new LoadException($"The plugin {ShownPath.Of(path)} is gone.");
        var (plugin, files) = Open(file);
        sources.Add(files.Hashes);
        return plugin;
    }

    public Type? FindType(Func<Type, bool> test)
    {
        if (Loadable().FirstOrDefault(plugin => plugin.Types.Any(test)) is { } found)
            return Use(found.File.Path).Types.First(test);
        sources.Track(root);
        return Problems.Count == 0 ? null : throw new LoadException(string.Join('\n', Problems.Distinct()));
    }

    public void Dispose()
    {
        foreach (var (plugin, _) in _loaded.Values)
            plugin.Dispose();
        _loaded.Clear();
    }

    private static IEnumerable<Type> SpidersOf(Plugin plugin) =>
        plugin.Types.Where(type => type.IsSubclassOf(typeof(Spider)));

    private IEnumerable<Plugin> Loadable() => Files.Select(TryOpen).OfType<Plugin>();

    private Plugin? TryOpen(PluginFile file)
    {
        try
        {
            return Open(file).Plugin;
        }
        catch (LoadException error)
        {
            Problems.Add(error.Message);
            return null;
        }
    }

    private (Plugin Plugin, SourceFiles Files) Open(PluginFile file)
    {
        lock (_loaded)
        {
            if (_loaded.TryGetValue(file.Path, out var known))
                return known;

            // The files are hashed before they are loaded, so that a change in between causes a reload.
            var files = new SourceFiles();
            files.Track(file.Folder);
            var loaded = (Plugin.Load(file), files);
            _loaded[file.Path] = loaded;
            return loaded;
        }
    }
}
