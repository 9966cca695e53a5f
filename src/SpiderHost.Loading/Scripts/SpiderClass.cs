using Microsoft.CodeAnalysis;
using SpiderHost.Loading.Sources;
using SpiderHost.Text;

namespace SpiderHost.Loading.Scripts;

/// <summary>Picks a script's one spider from among the classes that it declares or loads.</summary>
internal static class SpiderClass
{
    /// <summary>The class's name as reflection knows it.</summary>
    public static string Find(Compilation compilation, string path)
    {
        var spider = compilation.GetTypeByMetadataName(typeof(Spider).FullName!);
        var all = Nested(compilation.ScriptClass!)
            .Where(type => type is { IsAbstract: false, IsGenericType: false } && Derives(type, spider))
            .ToList();
        var own = all.FindAll(type => type.Locations.Any(location => location.SourceTree?.FilePath == path));
        var candidates = (own.Count > 0 ? own : all).FindAll(type => !all.Exists(other => Derives(other, type)));
        return candidates switch
        {
            [var only] => ReflectionName(only),
            [] => throw new LoadException(
                $"{ShownPath.Of(path)} holds no spider. "
                    + "Add a class that derives from MasterSpider, CrawlSpider or Spider; "
                    + "if the file is shared code, start its name with _."
            ),
            _ => throw new LoadException(
                $"{ShownPath.Of(path)} holds more than one spider: "
                    + $"{string.Join(", ", candidates.Select(type => type.Name))}. "
                    + "Give each its own file, or mark a base class abstract."
            ),
        };
    }

    private static IEnumerable<INamedTypeSymbol> Nested(INamedTypeSymbol owner) =>
        owner.GetTypeMembers().SelectMany(type => Nested(type).Prepend(type));

    private static bool Derives(INamedTypeSymbol type, INamedTypeSymbol? ancestor) =>
        type.BaseType is { } parent
        && (SymbolEqualityComparer.Default.Equals(parent, ancestor) || Derives(parent, ancestor));

    private static string ReflectionName(INamedTypeSymbol type) =>
        type.ContainingType is null ? type.MetadataName : $"{ReflectionName(type.ContainingType)}+{type.MetadataName}";
}
