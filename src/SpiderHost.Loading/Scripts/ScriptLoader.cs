using System.Reflection;
using Serilog;
using SpiderHost.Hosting;

namespace SpiderHost.Loading.Scripts;

/// <summary>Turns a .csx file into a spider's code, in a context that can be unloaded.</summary>
internal sealed class ScriptLoader(ScriptCache cache, ILogger log)
{
    public SpiderCode Load(SpiderFile file)
    {
        var script = cache.Find(file.Path);
        if (script is null)
        {
            log.Debug("Compiling {File}", file.Path);
            cache.Save(file.Path, script = ScriptCompiler.Compile(file.Path));
        }
        foreach (var warning in script.Warnings)
            log.Warning("{Warning}", warning);

        var context = new ScriptLoadContext(file.Name, script.Libraries);
        return new SpiderCode(file.Name, crawl => Spider.Create(RunTopLevel(context.Load(script), script), crawl))
        {
            Arguments = script.Arguments,
            Unload = context.Unload,
        };
    }

    // Roslyn's own RunAsync would load the script where it can never be unloaded, so its entry point is called here.
    private static Type RunTopLevel(Assembly assembly, CompiledScript script)
    {
        var spiderType = assembly.GetType(script.SpiderType, throwOnError: true)!;
        var entry = assembly.GetType("Submission#0", throwOnError: true)!.GetMethod("<Factory>", BindingFlags.Public | BindingFlags.Static)!;
        entry.CreateDelegate<Func<object?[], Task<object>>>()(new object?[2]).GetAwaiter().GetResult();
        return spiderType;
    }
}
