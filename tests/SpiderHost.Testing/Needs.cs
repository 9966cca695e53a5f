using Xunit;

namespace SpiderHost.Testing;

/// <summary>
/// What a test needs from the machine. Without it the test is skipped with the reason, except in CI, where it fails.
/// </summary>
public static class Needs
{
    public static string Repository { get; } = FindRepository(AppContext.BaseDirectory);

    /// <summary>A file or folder of the public test data, which lies beside the repository.</summary>
    public static string Shared(string relativePath) =>
        Path(
            System.IO.Path.GetFullPath($"../shared/{relativePath}", Repository),
            "the shared test data beside the repository"
        );

    public static string Path(string path, string source) =>
        System.IO.Path.Exists(path) ? path : Lacking($"{path} (from {source})");

    public static string Program(string name, string package) =>
        $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin"
            .Split(':')
            .Select(folder => $"{folder}/{name}")
            .FirstOrDefault(File.Exists)
        ?? Lacking($"{name} (from Debian's {package}; tests/run.sh installs it)");

    private static string Lacking(string what)
    {
        Assert.SkipWhen(string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")), $"Needs {what}");
        throw new InvalidOperationException($"CI needs {what}");
    }

    private static string FindRepository(string folder) =>
        File.Exists($"{folder}/SpiderHost.sln") ? folder : FindRepository(System.IO.Path.GetDirectoryName(folder));
}
