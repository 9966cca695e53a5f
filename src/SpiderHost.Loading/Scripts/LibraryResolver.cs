using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using SpiderHost.Loading.Plugins;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Loading.Scripts;

/// <summary>
/// What a script is compiled against: the host's assemblies, the plugins, and what it names with <c>#r</c>.
/// </summary>
internal sealed class LibraryResolver : MetadataReferenceResolver
{
    // Read once: each copy of an assembly's metadata takes native memory that the collector does not see.
    private static readonly Lazy<PortableExecutableReference[]> FromHost = new(() =>
        [
            .. ScriptEnvironment
                .FrameworkLibraries.Concat(ScriptEnvironment.HostLibraries)
                .Select(path => MetadataReference.CreateFromFile(path)),
        ]
    );

    private readonly SourceFiles _sources;

    // A plugin counts as a source only if the script turns out to use it.
    private readonly SourceFiles _pluginSources = new();
    private readonly List<PluginFile> _plugins;

    public LibraryResolver(SourceFiles sources, IEnumerable<PluginFile> plugins)
    {
        _sources = sources;
        _plugins = [.. plugins.Where(plugin => plugin.Problem is null).DistinctBy(plugin => plugin.AssemblyName)];
        References =
        [
            .. FromHost.Value,
            .. _plugins.Select(plugin => Read(plugin.Path, _pluginSources)).OfType<PortableExecutableReference>(),
        ];
    }

    public static IEnumerable<MetadataReference> HostReferences => FromHost.Value;

    /// <summary>The default references, and those of the packages that were added.</summary>
    public List<PortableExecutableReference> References { get; }

    /// <summary>The files to load with the script.</summary>
    public List<string> Libraries { get; } = [];

    public override bool ResolveMissingAssemblies => true;

    public void Add(NuGetPackages packages)
    {
        var wanted = packages
            .ForCompiling.Where(path => !ScriptEnvironment.IsFromHost(Path.GetFileNameWithoutExtension(path)))
            .ToList();
        References.RemoveAll(known =>
            wanted.Exists(path => Path.GetFileName(path) == Path.GetFileName(known.FilePath))
        );
        References.AddRange(wanted.Select(path => Read(path, _sources)).OfType<PortableExecutableReference>());
        Libraries.AddRange(packages.ForRunning);
        packages.ForRunning.ForEach(_sources.Track);
    }

    /// <summary>The plugins among the assemblies that the compiled script names.</summary>
    public List<string> UsePlugins(IEnumerable<string> assemblyNames)
    {
        var used = _plugins
            .Where(plugin => assemblyNames.Contains(plugin.AssemblyName))
            .Select(plugin => plugin.Path)
            .ToList();
        _sources.Add(_pluginSources.Hashes.Where(file => used.Contains(file.Key)));
        return used;
    }

    public override ImmutableArray<PortableExecutableReference> ResolveReference(
        string reference,
        string? baseFilePath,
        MetadataReferenceProperties properties
    )
    {
        // A package's assemblies have been added already, and Roslyn wants one reference for each directive.
        var name = reference;
        if (NuGetPackages.IsPackage(reference))
            name = "SpiderHost";
        else if (FolderScan.HasExtension(reference, ".dll"))
            name = Path.GetFileNameWithoutExtension(reference.Replace('\\', '/'));
        var found = References.Find(each => Path.GetFileNameWithoutExtension(each.FilePath) == name)
            ?? ReadLibrary(LoadResolver.Beside(baseFilePath, reference));
        return found is null ? [] : [found];
    }

    public override PortableExecutableReference? ResolveMissingAssembly(
        MetadataReference definition,
        AssemblyIdentity referenceIdentity
    )
    {
        var owner = (definition as PortableExecutableReference)?.FilePath;
        var beside = LoadResolver.Beside(owner, $"{referenceIdentity.Name}.dll");
        if (owner is null)
            return null;
        if (_pluginSources.Hashes.ContainsKey(owner))
            return Read(beside, _pluginSources);
        return Libraries.Contains(owner) ? ReadLibrary(beside) : null;
    }

    public override bool Equals(object? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => _sources.GetHashCode();

    private static PortableExecutableReference? Read(string path, SourceFiles sources) =>
        sources.Read(path) is { } image ? MetadataReference.CreateFromImage(image, filePath: path) : null;

    private PortableExecutableReference? ReadLibrary(string path)
    {
        var reference = Read(path, _sources);
        if (reference is not null)
            Libraries.Add(path);
        return reference;
    }
}
