using System.Runtime.InteropServices;

namespace SpiderHost.Loading.Scripts;

/// <summary>
/// What every script has by default: its imports, the framework, and the libraries in SpiderHost's API.
/// </summary>
internal static class ScriptEnvironment
{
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
        File.Exists(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), $"{assemblyName}.dll"));
}
