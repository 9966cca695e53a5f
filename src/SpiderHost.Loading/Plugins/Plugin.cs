using System.Reflection;
using System.Runtime.Loader;
using System.Text.Json;
using McMaster.NETCore.Plugins;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Loading.Plugins;

/// <summary>
/// A plugin in a load context of its own, with its own dependencies. Only SpiderHost's API is shared with it.
/// </summary>
internal sealed class Plugin : IDisposable
{
    private readonly PluginLoader _loader;

    private Plugin(PluginFile file, PluginLoader loader)
    {
        File = file;
        _loader = loader;
        Assembly = loader.LoadDefaultAssembly();
        LoadDependencies(Assembly, []);
        Types = Array.FindAll(Assembly.GetTypes(), type =>
            type is { IsClass: true, IsAbstract: false, ContainsGenericParameters: false }
        );
    }

    public PluginFile File { get; }

    public Assembly Assembly { get; }

    /// <summary>The classes that can be instantiated.</summary>
    public Type[] Types { get; }

    private AssemblyLoadContext Context => AssemblyLoadContext.GetLoadContext(Assembly)!;

    public static Plugin Load(PluginFile file)
    {
        if (file.Problem is not null)
            throw new LoadException(file.Problem);
        PluginLoader? loader = null;
        try
        {
            loader = PluginLoader.CreateFromAssemblyFile(file.Path, isUnloadable: true, [typeof(Spider)], config =>
                config.LoadInMemory = true
            );
            return new Plugin(file, loader);
        }
        catch (Exception error)
            when (error
                    is IOException
                        or BadImageFormatException
                        or ReflectionTypeLoadException
                        or InvalidOperationException
                        or JsonException
                        or LoadException
            )
        {
            loader?.Dispose();
            throw new LoadException(
                PluginFile.Describe(
                    file.Path,
                    error switch
                    {
                        ReflectionTypeLoadException { LoaderExceptions: [{ } first, ..] } =>
                            $"{first.Message} Build it against this version of SpiderHost.",
                        InvalidOperationException or JsonException =>
                            "its .deps.json is cut short or damaged. Publish it again.",
                        _ => error.Message,
                    }
                )
            );
        }
    }

    /// <summary>The plugin itself or one of its dependencies, for a script that uses its types.</summary>
    public Assembly? Find(AssemblyName name) =>
        Context.Assemblies.FirstOrDefault(assembly => assembly.GetName().Name == name.Name);

    public void Dispose() => _loader.Dispose();

    // Dependencies are loaded up front, so that a missing one is found before the crawl, and a file that is replaced
    // later is not mixed with the old ones.
    private void LoadDependencies(Assembly assembly, HashSet<string?> visited)
    {
        foreach (var name in assembly.GetReferencedAssemblies().Where(name => visited.Add(name.Name)))
        {
            try
            {
                if (
                    Context.LoadFromAssemblyName(name) is var dependency
                    && AssemblyLoadContext.GetLoadContext(dependency) == Context
                )
                    LoadDependencies(dependency, visited);
            }
            catch (FileNotFoundException) when (assembly != Assembly && !IsPublishedWithIt(name))
            {
                // A library may name another that it can do without.
            }
            catch (Exception error) when (error is IOException or BadImageFormatException)
            {
                throw new LoadException(
                    $"{name.Name}.dll {name.Version}, which it needs, "
                        + $"is {(error is FileNotFoundException ? "missing" : "damaged")}. "
                        + "Copy the whole folder that 'dotnet publish' wrote."
                );
            }
        }
    }

    private bool IsPublishedWithIt(AssemblyName name) =>
        Path.ChangeExtension(File.Path, ".deps.json") is var list
        && System.IO.File.Exists(list)
        && System.IO.File.ReadAllText(list).Contains($"{name.Name}.dll\"");
}
