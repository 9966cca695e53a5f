using System.Reflection;
using Serilog;
using SpiderHost.Hosting;
using SpiderHost.Loading.Plugins;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Loading.Scripts;

/// <summary>Turns a .csx file into a spider's code, in a context that can be unloaded.</summary>
internal sealed class ScriptLoader(string cacheFolder, ILogger log)
{
    private readonly ScriptCache _cache = new(Path.Combine(cacheFolder, "scripts"));

    public SpiderCode Load(SpiderFile file, SourceFiles sources, PluginSet plugins)
    {
        var script = _cache.Find(file.Path);
        if (script is null)
        {
            log.Debug("Compiling {File}", file.Path);
            script = ScriptCompiler.Compile(file.Path, sources, plugins.Files, cacheFolder);
            _cache.Save(file.Path, script);
        }
        sources.Add(script.Sources);
        foreach (var warning in script.Warnings)
            log.Warning("{Warning}", warning);

        var context = new ScriptLoadContext(file.Name, script.Libraries, [.. script.Plugins.Select(plugins.Use)]);
        var assembly = context.Load(script);
        return new SpiderCode(file.Name, crawl => Spider.Create(RunTopLevel(assembly, script), crawl))
        {
            Arguments = script.Arguments,
            FindType = test => assembly.GetTypes().FirstOrDefault(type => !type.IsAbstract && test(type)),
            Unload = context.Unload,
        };
    }

    // Roslyn's own RunAsync would load the script where it can never be unloaded, so its entry point is called here.
    private static Type RunTopLevel(Assembly assembly, CompiledScript script)
    {
        var spiderType = assembly.GetType(script.SpiderType, throwOnError: true)!;
        var entry = assembly
            .GetType("Submission#0", throwOnError: true)!
            .GetMethod("<Factory>", BindingFlags.Public | BindingFlags.Static)!;
        entry.CreateDelegate<Func<object?[], Task<object>>>()(new object?[2]).GetAwaiter().GetResult();
        return spiderType;
    }
}
