using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Scripting;
using Microsoft.CodeAnalysis.Emit;
using Microsoft.CodeAnalysis.Scripting;
using SpiderHost.Text;

namespace SpiderHost.Loading.Scripts;

/// <summary>Compiles a script with Roslyn. Nothing on the path of a cached script may call this.</summary>
internal static class ScriptCompiler
{
    // Read once: each copy of an assembly's metadata takes native memory that the collector does not see.
    private static readonly Lazy<MetadataReference[]> SharedReferences = new(() =>
        [.. ScriptEnvironment.FrameworkLibraries.Concat(ScriptEnvironment.HostLibraries).Select(path => MetadataReference.CreateFromFile(path))]);

    public static CompiledScript Compile(string path)
    {
        var sources = new SourceFiles();
        var libraries = new LibraryResolver(sources, SharedReferences.Value);
        var code = TextFile.Decode(sources.Read(path) ?? throw new LoadException($"{path} cannot be read. Check that it exists and that you may read it."));
        var compilation = CreateCompilation(code, path, new LoadResolver(sources), libraries);

        using var assembly = new MemoryStream();
        using var symbols = new MemoryStream();
        var emitted = compilation.Emit(assembly, symbols, options: new EmitOptions(debugInformationFormat: DebugInformationFormat.PortablePdb));
        ThrowForErrors(emitted.Diagnostics, compilation);

        var calls = new ScriptCalls(compilation);
        ThrowForErrors(calls.Mistakes, compilation);
        return new CompiledScript(assembly.ToArray(), symbols.ToArray(), SpiderClass.Find(compilation, path))
        {
            Sources = sources.Hashes,
            Libraries = libraries.Paths,
            Arguments = calls.Arguments,
            Warnings = [.. emitted.Diagnostics.Where(each => each.Severity == DiagnosticSeverity.Warning).Select(each => DiagnosticText.Of(each, compilation))],
        };
    }

    private static CSharpCompilation CreateCompilation(string code, string path, LoadResolver loads, LibraryResolver libraries)
    {
        var options = ScriptOptions.Default
            .WithReferences(Array.Empty<MetadataReference>())
            .WithImports(ScriptEnvironment.Imports)
            .WithLanguageVersion(LanguageVersion.Latest)
            .WithFilePath(path)
            .WithFileEncoding(Encoding.UTF8)
            .WithEmitDebugInformation(true)
            .WithSourceResolver(loads)
            .WithMetadataResolver(libraries);
        var compilation = (CSharpCompilation)CSharpScript.Create(code, options).GetCompilation();
        return compilation.WithReferences(SharedReferences.Value).WithOptions(compilation.Options
            .WithNullableContextOptions(NullableContextOptions.Annotations)
            .WithSpecificDiagnosticOptions(new Dictionary<string, ReportDiagnostic>
            {
                // A library built for an older .NET is fine.
                ["CS1701"] = ReportDiagnostic.Suppress,
                ["CS1702"] = ReportDiagnostic.Suppress,
            }));
    }

    private static void ThrowForErrors(IEnumerable<Diagnostic> diagnostics, Compilation compilation)
    {
        const int Shown = 10;
        var errors = diagnostics.Where(each => each.Severity == DiagnosticSeverity.Error).ToList();
        if (errors.Count > 0)
        {
            throw new LoadException(string.Join('\n', errors.Take(Shown).Select(error => DiagnosticText.Of(error, compilation)))
                + (errors.Count > Shown ? $"\n...and {errors.Count - Shown} more errors." : ""));
        }
    }
}
