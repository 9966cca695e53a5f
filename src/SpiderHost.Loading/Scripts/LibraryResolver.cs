using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace SpiderHost.Loading.Scripts;

/// <summary>Serves <c>#r</c>: a DLL's path, relative to the file that names it, or the name of an assembly that the host has.</summary>
internal sealed class LibraryResolver(SourceFiles sources, IEnumerable<MetadataReference> shared) : MetadataReferenceResolver
{
    public List<string> Paths { get; } = [];

    public override bool ResolveMissingAssemblies => true;

    public override ImmutableArray<PortableExecutableReference> ResolveReference(
        string reference, string? baseFilePath, MetadataReferenceProperties properties)
    {
        var name = reference.EndsWith(".dll", StringComparison.OrdinalIgnoreCase) ? Path.GetFileNameWithoutExtension(reference) : reference;
        var found = shared.OfType<PortableExecutableReference>().FirstOrDefault(each => Path.GetFileNameWithoutExtension(each.FilePath) == name)
            ?? Read(LoadResolver.Beside(baseFilePath, reference));
        return found is null ? [] : [found];
    }

    public override PortableExecutableReference? ResolveMissingAssembly(MetadataReference definition, AssemblyIdentity referenceIdentity) =>
        definition is PortableExecutableReference { FilePath: { } path } && Paths.Contains(path)
            ? Read(LoadResolver.Beside(path, $"{referenceIdentity.Name}.dll"))
            : null;

    public override bool Equals(object? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => sources.GetHashCode();

    private PortableExecutableReference? Read(string path)
    {
        if (sources.Read(path) is not { } image)
            return null;
        Paths.Add(path);
        return MetadataReference.CreateFromImage(image, filePath: path);
    }
}
