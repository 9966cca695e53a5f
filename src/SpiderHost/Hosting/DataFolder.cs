using SpiderHost.Urls;

namespace SpiderHost.Hosting;

/// <summary>Where a project's jobs, caches, history and server queue are kept.</summary>
internal static class DataFolder
{
    public const string Variable = "SPIDERHOST_DATA";
    public const string DefaultName = ".spiderhost";

    public static string Root { get; } =
        Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } moved ? moved : DefaultName;

    /// <summary>What to do about a folder that cannot be written.</summary>
    public static string Advice => $"Set {Variable} to a folder that can be written.";

    public static string For(params ReadOnlySpan<string> parts) => Path.Combine([Root, .. parts]);

    public static bool Holds(string path) => FileUrl.IsWithin(Path.GetFullPath(path), Path.GetFullPath(Root));
}
