using System.Reflection;
using System.Runtime.Loader;
using SpiderHost.Loading.Plugins;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Loading.Scripts;

/// <summary>
/// Holds one version of a script and its libraries. All are read from memory, so their files stay free to change.
/// </summary>
internal sealed class ScriptLoadContext(string name, IReadOnlyList<string> libraries, List<Plugin> plugins)
    : AssemblyLoadContext(name, isCollectible: true)
{
    public Assembly Load(CompiledScript script) =>
        LoadFromStream(new MemoryStream(script.Assembly), new MemoryStream(script.Symbols));

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        if (ScriptEnvironment.IsFromHost(assemblyName.Name))
            return null;
        bool IsWanted(string file) =>
            FolderScan.HasExtension(file, ".dll") && File.Exists(file) && NameOf(file) == assemblyName.Name;

        if (libraries.FirstOrDefault(IsWanted) is { } listed)
            return LoadFile(listed);
        foreach (var plugin in plugins)
        {
            if (plugin.Find(assemblyName) is { } fromPlugin)
                return fromPlugin;
        }
        if (ScriptEnvironment.IsInFramework(assemblyName.Name))
            return null;

        // A library's own dependencies are looked for beside it.
        var beside = libraries
            .Select(library => Path.Combine(Path.GetDirectoryName(library)!, $"{assemblyName.Name}.dll"))
            .FirstOrDefault(IsWanted);
        return beside is null ? null : LoadFile(beside);
    }

    protected override IntPtr LoadUnmanagedDll(string unmanagedDllName)
    {
        foreach (var file in libraries)
        {
            var stem = Path.GetFileNameWithoutExtension(file);
            if (
                Path.GetFileName(file) == unmanagedDllName
                || stem == unmanagedDllName
                || stem == $"lib{unmanagedDllName}"
            )
                return LoadUnmanagedDllFromPath(file);
        }
        return IntPtr.Zero;
    }

    private static string? NameOf(string file)
    {
        try
        {
            return AssemblyName.GetAssemblyName(file).Name;
        }
        catch (BadImageFormatException)
        {
            // A native library.
            return null;
        }
    }

    private Assembly LoadFile(string path)
    {
        var symbols = Path.ChangeExtension(path, ".pdb");
        return LoadFromStream(
            new MemoryStream(File.ReadAllBytes(path)),
            File.Exists(symbols) ? new MemoryStream(File.ReadAllBytes(symbols)) : null
        );
    }
}
