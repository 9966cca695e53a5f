using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Scripting;
using Microsoft.CodeAnalysis.Emit;
using Microsoft.CodeAnalysis.Scripting;
using SpiderHost.Loading.Plugins;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Loading.Scripts;

/// <summary>Compiles a script with Roslyn. Nothing on the path of a cached script may call this.</summary>
internal static class ScriptCompiler
{
    private const int MaxErrorsShown = 10;

    public static ScriptOptions Options =>
        ScriptOptions
            .Default.WithReferences(Array.Empty<MetadataReference>())
            .WithImports(ScriptEnvironment.Imports)
            .WithLanguageVersion(LanguageVersion.Latest);

    public static CompiledScript Compile(string path, SourceFiles sources, List<PluginFile> plugins, string cacheFolder)
    {
        var code = sources.ReadText(path);
        var libraries = new LibraryResolver(sources, plugins);
        var compilation = CreateCompilation(code, path, new LoadResolver(sources), libraries);
        libraries.Add(NuGetPackages.Restore(PackagesOf(compilation), Path.GetDirectoryName(path)!, cacheFolder));
        compilation = compilation.WithReferences(libraries.References);

        using var assembly = new MemoryStream();
        using var symbols = new MemoryStream();
        var emitted = compilation.Emit(
            assembly,
            symbols,
            options: new EmitOptions(debugInformationFormat: DebugInformationFormat.PortablePdb)
        );
        ThrowForErrors(emitted.Diagnostics, compilation, plugins);

        var calls = new ScriptCalls(compilation);
        ThrowForErrors(calls.Errors, compilation, []);
        return new CompiledScript(assembly.ToArray(), symbols.ToArray(), SpiderClass.Find(compilation, path))
        {
            Plugins = libraries.UsePlugins(AssembliesNamedBy(assembly.ToArray())),
            Sources = new Dictionary<string, string>(sources.Hashes),
            Libraries = libraries.Libraries,
            Arguments = calls.Arguments,
            Warnings =
            [
                .. emitted
                    .Diagnostics.Where(each => each.Severity == DiagnosticSeverity.Warning)
                    .Select(each => DiagnosticText.Of(each, compilation)),
            ],
        };
    }

    private static CSharpCompilation CreateCompilation(
        string code,
        string path,
        LoadResolver loads,
        LibraryResolver libraries
    )
    {
        var options = Options
            .WithFilePath(path)
            .WithFileEncoding(Encoding.UTF8)
            .WithEmitDebugInformation(true)
            .WithSourceResolver(loads)
            .WithMetadataResolver(libraries);
        var compilation = (CSharpCompilation)CSharpScript.Create(code, options).GetCompilation();
        return compilation.WithOptions(
            compilation
                .Options.WithNullableContextOptions(NullableContextOptions.Annotations)
                .WithSpecificDiagnosticOptions(
                    new Dictionary<string, ReportDiagnostic>
                    {
                        // A library built for an older .NET is fine.
                        ["CS1701"] = ReportDiagnostic.Suppress,
                        ["CS1702"] = ReportDiagnostic.Suppress,
                    }
                )
        );
    }

    private static List<string> PackagesOf(CSharpCompilation compilation) =>
        [
            .. compilation
                .SyntaxTrees.SelectMany(tree => tree.GetCompilationUnitRoot().GetReferenceDirectives())
                .Select(directive => directive.File.ValueText)
                .Where(NuGetPackages.IsPackage),
        ];

    private static List<string> AssembliesNamedBy(byte[] assembly)
    {
        using var image = new PEReader(new MemoryStream(assembly));
        var metadata = image.GetMetadataReader();
        return
        [
            .. metadata.AssemblyReferences.Select(handle =>
                metadata.GetString(metadata.GetAssemblyReference(handle).Name)
            ),
        ];
    }

    private static void ThrowForErrors(
        IEnumerable<Diagnostic> diagnostics,
        Compilation compilation,
        List<PluginFile> plugins
    )
    {
        var errors = diagnostics.Where(each => each.Severity == DiagnosticSeverity.Error).ToList();
        if (errors.Count == 0)
            return;

        // A type that is not found may be in a plugin that cannot be read.
        var lacksType = errors.Exists(error => error.Id is "CS0246" or "CS0234" or "CS0103" or "CS0009");
        throw new LoadException(
            string.Join(
                '\n',
                [
                    .. plugins.Where(_ => lacksType).Select(plugin => plugin.Problem).OfType<string>(),
                    .. errors.Take(MaxErrorsShown).Select(error => DiagnosticText.Of(error, compilation)),
                    .. errors.Count > MaxErrorsShown
                        ? [$"...and {errors.Count - MaxErrorsShown} more errors."]
                        : Array.Empty<string>(),
                ]
            )
        );
    }
}
