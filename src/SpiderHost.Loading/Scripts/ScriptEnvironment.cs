using System.Runtime.InteropServices;
using System.Text.Json;

namespace SpiderHost.Loading.Scripts;

/// <summary>
/// What every script has by default: its imports, the framework, and the libraries in SpiderHost's API.
/// </summary>
internal static class ScriptEnvironment
{
    private static readonly Lazy<HashSet<string>?> BundledFramework = new(ReadBundledFramework);

    public static IReadOnlyList<string> Imports { get; } =
    [
        "System",
        "System.Collections.Generic",
        "System.Globalization",
        "System.IO",
        "System.Linq",
        "System.Net",
        "System.Text",
        "System.Text.Json",
        "System.Text.Json.Nodes",
        "System.Text.RegularExpressions",
        "System.Threading",
        "System.Threading.Tasks",
        "SpiderHost",
    ];

    public static IReadOnlyList<string> HostLibraries =>
        [
            typeof(Spider).Assembly.Location,
            typeof(AngleSharp.Dom.IDocument).Assembly.Location,
            typeof(Serilog.ILogger).Assembly.Location,
        ];

    /// <summary>
    /// The framework's assemblies. The runtime's own list leaves out the native libraries beside them.
    /// </summary>
    public static IEnumerable<string> FrameworkLibraries =>
        ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(path => IsInFramework(Path.GetFileNameWithoutExtension(path)));

    /// <summary>
    /// True for an assembly of which a script must use the host's copy, because its types pass between them.
    /// </summary>
    public static bool IsFromHost(string? assemblyName) => assemblyName is "SpiderHost" or "AngleSharp" or "Serilog";

    public static bool IsInFramework(string? assemblyName) =>
        BundledFramework.Value?.Contains($"{assemblyName}.dll")
        ?? File.Exists(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), $"{assemblyName}.dll"));

    // In a self-contained folder the framework lies among the tool's own libraries, and only deps.json tells them
    // apart.
    private static HashSet<string>? ReadBundledFramework()
    {
        if (RuntimeEnvironment.GetRuntimeDirectory() != AppContext.BaseDirectory)
            return null;
        var path = ((string)AppContext.GetData("APP_CONTEXT_DEPS_FILES")!).Split(';')[0];
        using var manifest = JsonDocument.Parse(File.ReadAllBytes(path));
        return manifest
            .RootElement.GetProperty("targets")
            .EnumerateObject()
            .SelectMany(target => target.Value.EnumerateObject())
            .Where(library => library.Name.StartsWith("runtimepack.Microsoft.NETCore.App", StringComparison.Ordinal))
            .SelectMany(library => library.Value.GetProperty("runtime").EnumerateObject())
            .Select(file => file.Name)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
    }
}
