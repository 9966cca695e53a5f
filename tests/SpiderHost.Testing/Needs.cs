using Xunit;

namespace SpiderHost.Testing;

/// <summary>
/// What a test needs from the machine. Without it the test is skipped with the reason, except in CI, where it fails.
/// </summary>
public static class Needs
{
    public static string Repository { get; } = FindRepository(AppContext.BaseDirectory);

    /// <summary>A file of <c>tests/Bench</c>: the site generator, its nginx set-up, or a peer's spider.</summary>
    public static string Bench(string name) => $"{Repository}/tests/Bench/{name}";

    /// <summary>
    /// A file or folder of the public data sets, which are in <c>../shared</c> or where <c>SHARED_TEST_DATA</c> says.
    /// A clone comes without them, so the test is then skipped, even in CI. If only this file is missing, it fails.
    /// </summary>
    public static string Shared(string relativePath)
    {
        var given = Environment.GetEnvironmentVariable("SHARED_TEST_DATA");
        var folder = System.IO.Path.GetFullPath(string.IsNullOrEmpty(given) ? "../shared" : given, Repository);

        // .ci/run tells this skip from all others by its words.
        Assert.SkipWhen(
            string.IsNullOrEmpty(given) && !Directory.Exists(folder),
            $"Needs the public data sets, in {folder}"
        );

        var path = $"{folder}/{relativePath}";
        Assert.True(System.IO.Path.Exists(path), $"{path} is missing from the public data sets.");
        return path;
    }

    public static string Path(string path, string source) =>
        System.IO.Path.Exists(path) ? path : Lacking($"{path} (from {source})");

    public static string Program(string name, string package) =>
        FindProgram(name) ?? Lacking($"{name} (from Debian's {package}; tests/run.sh installs it)");

    /// <summary>Without micromamba it cannot be installed, so the test is then skipped, even in CI.</summary>
    public static string FromCondaForge(string name, string package)
    {
        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        var path = $"{home}/.cache/spiderhost-tests/{package}/bin/{name}";

        // .ci/run tells this skip from all others by its words.
        Assert.SkipWhen(
            !File.Exists(path) && FindProgram("micromamba") is null,
            $"Needs micromamba, with which tests/run.sh installs conda-forge's {package}"
        );
        return Path(path, $"conda-forge's {package}; tests/run.sh installs it");
    }

    private static string FindProgram(string name) =>
        $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin"
            .Split(':')
            .Select(folder => $"{folder}/{name}")
            .FirstOrDefault(File.Exists);

    private static string Lacking(string what)
    {
        Assert.SkipWhen(string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")), $"Needs {what}");
        throw new InvalidOperationException($"CI needs {what}");
    }

    private static string FindRepository(string folder) =>
        File.Exists($"{folder}/SpiderHost.sln") ? folder : FindRepository(System.IO.Path.GetDirectoryName(folder));
}
