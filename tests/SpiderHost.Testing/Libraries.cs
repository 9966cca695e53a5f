using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SpiderHost.Testing;

/// <summary>Builds small class libraries, far faster than `dotnet build` would.</summary>
public static class Libraries
{
    private static readonly Lazy<MetadataReference[]> Framework = new(() =>
        [
            .. Directory
                .GetFiles(Path.GetDirectoryName(typeof(object).Assembly.Location), "System.*.dll")
                .Where(path => !path.Contains("Native"))
                .Select(path => MetadataReference.CreateFromFile(path)),
        ]
    );

    public static byte[] Host => File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "SpiderHost.dll"));

    public static byte[] Build(string name, string code, string version = "1.0.0.0", params byte[][] references)
    {
        var source =
            "using System; using System.Collections.Generic; using System.Threading.Tasks; [assembly: "
            + $"System.Reflection.AssemblyVersion(\"{version}\")] {code}";
        using var image = new MemoryStream();
        var result = CSharpCompilation
            .Create(
                name,
                [CSharpSyntaxTree.ParseText(source)],
                [.. Framework.Value, .. references.Select(reference => MetadataReference.CreateFromImage(reference))],
                new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary)
            )
            .Emit(image);
        Xunit.Assert.True(result.Success, string.Join('\n', result.Diagnostics));
        return image.ToArray();
    }

    /// <summary>A library whose Lib.Value() gives its version.</summary>
    public static byte[] Versioned(string version) =>
        Build("Lib", $"public static class Lib {{ public static string Value() => \"{version}\"; }}", version);
}
