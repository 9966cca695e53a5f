using System.Reflection;
using System.Runtime.Loader;
using SpiderHost.Loading.Plugins;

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

        // A library's own dependencies are looked for beside it.
        return libraries.FirstOrDefault(IsWanted) is { } listed ? LoadFile(listed)
            : plugins.Select(plugin => plugin.Find(assemblyName)).FirstOrDefault(found => found is not null)
                is { } fromPlugin
                ? fromPlugin
            : ScriptEnvironment.IsInFramework(assemblyName.Name) ? null
            : libraries
                .Select(library => Path.Combine(Path.GetDirectoryName(library)!, $"{assemblyName.Name}.dll"))
                .FirstOrDefault(IsWanted)
                is { } beside
                ? LoadFile(beside)
            : null;
    }

    protected override IntPtr LoadUnmanagedDll(string unmanagedDllName) =>
        libraries.FirstOrDefault(file =>
            Path.GetFileName(file) == unmanagedDllName
            || Path.GetFileNameWithoutExtension(file) is var stem
                && (stem == unmanagedDllName || stem == $"lib{unmanagedDllName}")
        )
            is { } path
            ? LoadUnmanagedDllFromPath(path)
            : IntPtr.Zero;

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
