using System.Reflection;
using System.Runtime.Loader;

namespace SpiderHost.Loading.Scripts;

/// <summary>Holds one version of a script and its libraries. All are read from memory, so their files stay free to change.</summary>
internal sealed class ScriptLoadContext(string name, IReadOnlyList<string> libraries) : AssemblyLoadContext(name, isCollectible: true)
{
    public Assembly Load(CompiledScript script) => LoadFromStream(new MemoryStream(script.Assembly), new MemoryStream(script.Symbols));

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        if (ScriptEnvironment.IsShared(assemblyName.Name))
            return null;

        // A library's own dependencies are looked for beside it.
        var path = libraries.Concat(libraries.Select(library => Path.Combine(Path.GetDirectoryName(library)!, $"{assemblyName.Name}.dll")))
            .FirstOrDefault(file => File.Exists(file) && AssemblyName.GetAssemblyName(file).Name == assemblyName.Name);
        if (path is null)
            return null;
        var symbols = Path.ChangeExtension(path, ".pdb");
        return LoadFromStream(new MemoryStream(File.ReadAllBytes(path)), File.Exists(symbols) ? new MemoryStream(File.ReadAllBytes(symbols)) : null);
    }
}
